//! The picture: whole, beside its source, or magnified.

use std::cell::{Cell, RefCell};

use gtk::graphene::Rect;
use gtk::prelude::*;
use gtk::subclass::prelude::*;
use gtk::{gdk, glib};

/// The height at which a magnified picture is drawn, which gives a dot about four pixels.
const MAGNIFIED_HEIGHT: i32 = 2160;
const MAX_HEIGHT: i32 = 1440;

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Look {
    #[default]
    Whole,
    /// The source covers a share of the width.
    Split(f32),
    /// Each pixel is this wide.
    Magnified(f32),
}

glib::wrapper! {
    pub struct Screen(ObjectSubclass<Imp>) @extends gtk::Widget, @implements gtk::Buildable, gtk::ConstraintTarget;
}

#[derive(Default)]
pub struct Imp {
    look: Cell<Look>,
    /// How far the magnifier is from the centre, as shares of the picture.
    pan: Cell<(f32, f32)>,
    after: RefCell<Option<gdk::Texture>>,
    before: RefCell<Option<gdk::Texture>>,
}

fn texture(sample: &gst::Sample) -> Option<gdk::Texture> {
    let info = gst_video::VideoInfo::from_caps(sample.caps()?).ok()?;
    let bytes = glib::Bytes::from_owned(sample.buffer_owned()?.into_mapped_buffer_readable().ok()?);
    let (width, height, format) =
        (info.width() as i32, info.height() as i32, gdk::MemoryFormat::B8g8r8a8Premultiplied);
    Some(gdk::MemoryTexture::new(width, height, format, &bytes, info.stride()[0] as usize).upcast())
}

/// Where a texture goes, as large as fits in the middle of some room.
fn fitted(texture: &gdk::Texture, room: &Rect) -> Rect {
    let (width, height) = (texture.width() as f32, texture.height() as f32);
    let scale = (room.width() / width).min(room.height() / height);
    // Drawing a shadow mask a little off its own size would add a moiré.
    let scale = if (1.0..1.02).contains(&scale) { 1.0 } else { scale };
    let margin = |room: f32, side: f32| ((room - side * scale) / 2.0).round();
    Rect::new(
        room.x() + margin(room.width(), width),
        room.y() + margin(room.height(), height),
        width * scale,
        height * scale,
    )
}

#[glib::object_subclass]
impl ObjectSubclass for Imp {
    const NAME: &'static str = "RasterchipScreen";
    type Type = Screen;
    type ParentType = gtk::Widget;
}

impl ObjectImpl for Imp {
    fn constructed(&self) {
        self.parent_constructed();
        let (screen, drag, keys) =
            (self.obj(), gtk::GestureDrag::new(), gtk::EventControllerKey::new());
        let last = std::rc::Rc::new(Cell::new((0.0, 0.0)));
        drag.connect_drag_begin(glib::clone!(
            #[strong]
            last,
            #[weak]
            screen,
            move |_, _, _| {
                last.set((0.0, 0.0));
                screen.grab_focus();
            }
        ));
        drag.connect_drag_update(glib::clone!(
            #[weak]
            screen,
            move |_, x, y| {
                let from = last.replace((x as f32, y as f32));
                screen.imp().pan_by(from.0 - x as f32, from.1 - y as f32);
            }
        ));
        keys.connect_key_pressed(glib::clone!(
            #[weak]
            screen,
            #[upgrade_or]
            glib::Propagation::Proceed,
            move |_, key, _, _| {
                let along = |less, more| 100.0 * (f32::from(key == more) - f32::from(key == less));
                let step =
                    (along(gdk::Key::Left, gdk::Key::Right), along(gdk::Key::Up, gdk::Key::Down));
                (step != (0.0, 0.0) && screen.imp().pan_by(step.0, step.1)).into()
            }
        ));
        screen.add_controller(drag);
        screen.add_controller(keys);
    }
}

impl Imp {
    /// Moves the magnifier by some pixels of the window, if it is showing.
    fn pan_by(&self, x: f32, y: f32) -> bool {
        let (Look::Magnified(zoom), Some(after)) = (self.look.get(), &*self.after.borrow()) else {
            return false;
        };
        let moved =
            |from: f32, by: f32, side: i32| (from + by / zoom / side as f32).clamp(-0.5, 0.5);
        let pan = self.pan.get();
        self.pan.set((moved(pan.0, x, after.width()), moved(pan.1, y, after.height())));
        self.obj().queue_draw();
        true
    }

    fn magnify(&self, snapshot: &gtk::Snapshot, after: &gdk::Texture, room: &Rect, zoom: f32) {
        let (pan, width, height) =
            (self.pan.get(), zoom * after.width() as f32, zoom * after.height() as f32);
        let (x, y) = (
            room.width() / 2.0 - width * (0.5 + pan.0),
            room.height() / 2.0 - height * (0.5 + pan.1),
        );
        snapshot.append_texture(after, &Rect::new(x.round(), y.round(), width, height));

        let (scale, margin) = (150.0 / width, 12.0);
        let map = Rect::new(
            margin,
            room.height() - margin - scale * height,
            scale * width,
            scale * height,
        );
        snapshot.append_color(&gdk::RGBA::BLACK, &map.inset_r(-2.0, -2.0));
        self.before
            .borrow()
            .iter()
            .for_each(|before| snapshot.append_texture(before, &fitted(before, &map)));
        let seen = Rect::new(
            map.x() - scale * x,
            map.y() - scale * y,
            scale * room.width(),
            scale * room.height(),
        );
        snapshot.append_border(
            &gtk::gsk::RoundedRect::from_rect(seen, 0.0),
            &[1.5; 4],
            &[gdk::RGBA::WHITE; 4],
        );
    }
}

impl WidgetImpl for Imp {
    fn snapshot(&self, snapshot: &gtk::Snapshot) {
        let room = Rect::new(0.0, 0.0, self.obj().width() as f32, self.obj().height() as f32);
        snapshot.append_color(&gdk::RGBA::BLACK, &room);
        let Some(after) = &*self.after.borrow() else { return };
        if let Look::Magnified(zoom) = self.look.get() {
            return self.magnify(snapshot, after, &room, zoom);
        }
        let glass = fitted(after, &room);
        snapshot.append_texture(after, &glass);
        if let (Look::Split(share), Some(before)) = (self.look.get(), &*self.before.borrow()) {
            let left =
                Rect::new(glass.x(), glass.y(), (share * glass.width()).round(), glass.height());
            snapshot.push_clip(&left);
            snapshot.append_color(&gdk::RGBA::BLACK, &glass);
            snapshot.append_texture(before, &fitted(before, &glass));
            snapshot.pop();
            snapshot.append_color(
                &gdk::RGBA::WHITE,
                &Rect::new(left.x() + left.width() - 1.0, left.y(), 2.0, left.height()),
            );
        }
    }
}

impl Screen {
    pub fn show(&self, look: Look, picture: Option<&gst::Sample>, source: Option<&gst::Sample>) {
        let imp = self.imp();
        imp.look.set(look);
        imp.after.replace(picture.and_then(texture));
        imp.before.replace(source.filter(|_| look != Look::Whole).and_then(texture));
        self.queue_draw();
    }

    /// The height of picture that needs no scaling.
    pub fn wanted_height(&self) -> i32 {
        if matches!(self.imp().look.get(), Look::Magnified(_)) {
            return MAGNIFIED_HEIGHT;
        }
        let shape = self
            .imp()
            .after
            .borrow()
            .as_ref()
            .map_or(4.0 / 3.0, |after| after.intrinsic_aspect_ratio());
        // A shape is only known to a pixel, which must not make the height hunt.
        let fitting = f64::from(self.width()) / ((shape * 18.0).round() / 18.0);
        (self.height().min(fitting as i32) * self.scale_factor()).clamp(120, MAX_HEIGHT) / 6 * 6
    }
}
