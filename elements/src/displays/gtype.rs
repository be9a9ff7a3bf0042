//! The `GObject` around a display.

/// Expands to the `GType` called `$name`, for a display's static class.
#[doc(hidden)]
#[macro_export]
macro_rules! display_type {
    ($name:literal, $class:ident) => {{
        use std::sync::LazyLock;

        use gst_base::prelude::*;
        use gst_base::subclass::base_transform::{GenerateOutputSuccess, InputBuffer, PrepareOutputBufferSuccess};
        use gst_video::subclass::prelude::*;
        use $crate::display_parts::*;

        pub struct Imp(Display, Pictures);

        glib::wrapper! {
            pub struct Element(ObjectSubclass<Imp>) @extends gst_video::VideoFilter, gst_base::BaseTransform, gst::Element, gst::Object;
        }

        #[glib::object_subclass]
        impl ObjectSubclass for Imp {
            const NAME: &'static str = $name;
            type Type = Element;
            type ParentType = gst_video::VideoFilter;

            fn new() -> Self {
                Self(Display::new(&$class), Pictures::default())
            }
        }

        impl ObjectImpl for Imp {
            fn properties() -> &'static [glib::ParamSpec] {
                static ALL: LazyLock<Vec<glib::ParamSpec>> = LazyLock::new(|| $class.properties());
                &ALL
            }

            fn signals() -> &'static [glib::subclass::Signal] {
                static ALL: LazyLock<Vec<glib::subclass::Signal>> = LazyLock::new(|| {
                    let check = glib::subclass::Signal::builder(CHECK_CONTEXT)
                        .param_types([gst::Pad::static_type(), bool::static_type()])
                        .return_type::<Option<String>>()
                        .action()
                        .class_handler(|values| {
                            let (element, pad) = (values[0].get::<Element>().ok()?, values[1].get().ok()?);
                            let gpu = element.imp().0.backend.as_ref()?;
                            let outcome = gpu.check_context(element.upcast_ref(), &pad, values[2].get().ok()?);
                            Some(outcome.err().to_value())
                        });
                    $class.backend.map(|_| check.build()).into_iter().collect()
                });
                &ALL
            }

            fn set_property(&self, _id: usize, value: &glib::Value, spec: &glib::ParamSpec) {
                self.0.change(self.obj().upcast_ref(), spec, || {
                    self.0.set_property(spec.name(), value);
                    if ["profile", "interlaced"].contains(&spec.name()) {
                        self.obj().reconfigure_src();
                    }
                });
            }

            fn property(&self, _id: usize, spec: &glib::ParamSpec) -> glib::Value {
                self.0.property(spec)
            }
        }

        impl GstObjectImpl for Imp {}

        impl ElementImpl for Imp {
            fn metadata() -> Option<&'static gst::subclass::ElementMetadata> {
                static METADATA: LazyLock<gst::subclass::ElementMetadata> = LazyLock::new(|| {
                    let [name, description, _] = $class.texts;
                    gst::subclass::ElementMetadata::new(name, "Filter/Effect/Video", description, AUTHOR)
                });
                Some(&METADATA)
            }

            fn set_context(&self, context: &gst::Context) {
                self.0.backend.iter().for_each(|gpu| gpu.set_context(self.obj().upcast_ref(), context));
                self.parent_set_context(context);
            }

            fn pad_templates() -> &'static [gst::PadTemplate] {
                static ALL: LazyLock<Vec<gst::PadTemplate>> =
                    LazyLock::new(|| templates(&sink_caps($class.kind), &src_caps(&$class)));
                &ALL
            }
        }

        impl BaseTransformImpl for Imp {
            const MODE: gst_base::subclass::BaseTransformMode = gst_base::subclass::BaseTransformMode::NeverInPlace;
            const PASSTHROUGH_ON_SAME_CAPS: bool = false;
            const TRANSFORM_IP_ON_PASSTHROUGH: bool = false;

            fn transform_caps(&self, direction: gst::PadDirection, caps: &gst::Caps, filter: Option<&gst::Caps>) -> Option<gst::Caps> {
                Some(self.0.wishes().transform(direction, caps, filter))
            }

            fn fixate_caps(&self, direction: gst::PadDirection, caps: &gst::Caps, other: gst::Caps) -> gst::Caps {
                let chosen = self.0.wishes().fixate(direction, caps, other);
                gst::debug!(self.0.cat, imp = self, "Choosing {chosen}");
                chosen
            }

            fn decide_allocation(&self, query: &mut gst::query::Allocation) -> Result<(), gst::LoggableError> {
                self.with_gpu(|gpu| gpu.propose_pool(query))?;
                self.parent_decide_allocation(query)
            }

            fn before_transform(&self, buffer: &gst::BufferRef) {
                let segment = self.obj().segment();
                if let Some(time) = segment.downcast_ref::<gst::ClockTime>().and_then(|segment| segment.to_stream_time(buffer.pts())) {
                    // This fails for a control source with no value yet, which leaves its property alone.
                    let _ = self.obj().sync_values(time);
                }
            }

            fn submit_input_buffer(&self, is_discont: bool, buffer: gst::Buffer) -> Result<gst::FlowSuccess, gst::FlowError> {
                note_streaming();
                let flow = self.parent_submit_input_buffer(is_discont, buffer.clone())?;
                if flow == gst_base::BASE_TRANSFORM_FLOW_DROPPED {
                    gst::debug!(self.0.cat, imp = self, "Not drawing the field at {:?}, which is too late", buffer.pts());
                    self.work(|host| host.take(&buffer, true))?;
                }
                Ok(flow)
            }

            fn generate_output(&self) -> Result<GenerateOutputSuccess, gst::FlowError> {
                if let Some(field) = self.take_queued_buffer() {
                    self.work(|host| self.1.take(host, field))?;
                }
                Ok(self.1.next().map_or(GenerateOutputSuccess::NoOutput, GenerateOutputSuccess::Buffer))
            }

            fn query(&self, direction: gst::PadDirection, query: &mut gst::QueryRef) -> bool {
                if let (Some(gpu), gst::QueryViewMut::Context(query)) = (&self.0.backend, query.view_mut())
                    && gpu.share_context(self.obj().upcast_ref(), query)
                {
                    return true;
                }
                let is_answered = BaseTransformImplExt::parent_query(self, direction, query);
                if let gst::QueryViewMut::Latency(query) = query.view_mut() {
                    let ((live, min, max), own) = (query.result(), self.1.tell_latency());
                    query.set(live, min.saturating_add(own), max.opt_saturating_add(own));
                }
                is_answered
            }

            fn sink_event(&self, event: gst::Event) -> bool {
                if let Some(outline) = outline_of(&event) {
                    self.0.set_outline(outline).then(|| self.obj().reconfigure_src());
                    return true;
                }
                let ends_film = match event.view() {
                    gst::EventView::Segment(new) => *new.segment() != self.obj().segment(),
                    other => matches!(other, gst::EventView::Eos(_) | gst::EventView::Gap(_) | gst::EventView::SegmentDone(_)),
                };
                // Any flow but success comes back with the next buffer.
                if ends_film && self.work(|host| self.1.finish(host)).is_ok() {
                    self.1.next().map(|frame| self.obj().src_pad().push(frame));
                }
                if ends_film || event.type_() == gst::EventType::FlushStop {
                    self.1.forget();
                }
                if event.type_() == gst::EventType::FlushStop || RunUp::of(&event).is_some() {
                    self.0.forget();
                }
                // A refused sticky event would fail the next buffer, which a flush must not do.
                let is_sticky = event.is_sticky();
                self.parent_sink_event(event) || (is_sticky && is_flushing(self.obj().src_pad()))
            }

            fn stop(&self) -> Result<(), gst::ErrorMessage> {
                self.0.stop();
                self.1.forget();
                Ok(())
            }
        }

        impl VideoFilterImpl for Imp {
            fn set_info(&self, _: &gst::Caps, _: &gst_video::VideoInfo, _: &gst::Caps, output: &gst_video::VideoInfo) -> Result<(), gst::LoggableError> {
                self.1.reshape();
                self.with_gpu(|gpu| gpu.start(self.obj().upcast_ref(), output))
            }
        }

        impl Imp {
            fn with_gpu(&self, work: impl FnOnce(&dyn Backend) -> Result<(), String>) -> Result<(), gst::LoggableError> {
                self.0.backend.as_deref().map_or(Ok(()), work).map_err(|cause| {
                    let advice = "Leave gl out of the element's name, to draw on the processor";
                    gst::element_imp_error!(self, gst::ResourceError::NotFound, ("The GPU cannot draw, because {cause}. {advice}"));
                    gst::loggable_error!(self.0.cat, "{cause}")
                })
            }

            fn work<T>(&self, work: impl FnOnce(&Host) -> T) -> T {
                let prepare = |field: &gst::Buffer| match self.parent_prepare_output_buffer(InputBuffer::Readable(field))? {
                    PrepareOutputBufferSuccess::Buffer(buffer) => Ok(buffer),
                    PrepareOutputBufferSuccess::InputBuffer => Err(gst::FlowError::NotNegotiated),
                };
                work(&Host { element: self.obj().upcast_ref(), display: &self.0, prepare: &prepare })
            }
        }

        Element::static_type()
    }};
}
