//! The looks, as thumbnails of one photograph.

use std::rc::Rc;

use gtk::prelude::*;
use gtk::{gdk, gio, glib};
use rasterchip::Device;
use rasterchip::models::device::Look;
use rasterchip::models::signal::{Layout, Picture, PictureFormat};

use super::Window;

/// By NASA, and in the public domain.
const PHOTOGRAPH: &[u8] = include_bytes!("../../../docs/images/portrait.jpg");
/// A thumbnail is drawn at twice the size of its place.
const SIZE: (usize, usize) = (192, 144);
const COLUMNS: i32 = 3;

/// The photograph as BGRx, with its format.
fn photograph() -> Result<(PictureFormat, Vec<u8>), glib::Error> {
    let texture = gdk::Texture::from_bytes(&glib::Bytes::from_static(PHOTOGRAPH))?;
    let [width, height] = [texture.width(), texture.height()].map(|side| side as usize);
    let mut bytes = vec![0; 4 * width * height];
    texture.download(&mut bytes, 4 * width);
    Ok((PictureFormat { width, height, pixel_aspect: 1.0, layout: Layout::BGRX }, bytes))
}

impl Window {
    pub(super) fn add_looks(self: &Rc<Self>) {
        let (grid, mut pictures) = (self.get::<gtk::Grid>("looks"), Vec::new());
        for (look, index) in Look::ALL.iter().zip(0..) {
            // A picture would ask for the whole size of its texture.
            let (place, picture) = (gtk::Overlay::new(), gtk::Picture::new());
            place.set_size_request(SIZE.0 as i32 / 2, SIZE.1 as i32 / 2);
            place.add_overlay(&picture);
            let tile = gtk::Box::new(gtk::Orientation::Vertical, 2);
            tile.append(&place);
            tile.append(&gtk::Label::builder().label(look.title).css_classes(["small"]).build());
            let button = gtk::Button::builder().child(&tile).tooltip_text(look.summary);
            let (button, this) = (button.css_classes(["flat", "look"]).build(), self.clone());
            button.connect_clicked(move |_| this.change(look.device().into(), None));
            grid.attach(&button, index % COLUMNS, index / COLUMNS, 1, 1);
            pictures.push(picture);
        }
        let Ok((format, bytes)) = photograph().map_err(|error| self.say(error)) else { return };
        glib::spawn_future_local(async move {
            for (look, picture) in Look::ALL.iter().zip(pictures) {
                let bytes = bytes.clone();
                let drawn = gio::spawn_blocking(move || {
                    let frame = Picture::new(format, &[(&bytes, 4 * format.width)]);
                    look.thumbnail(&frame.expect("the bytes have that format"), SIZE)
                        .into_flattened()
                });
                let bytes =
                    glib::Bytes::from_owned(drawn.await.expect("a thumbnail does not panic"));
                let (width, height, layout) =
                    (SIZE.0 as i32, SIZE.1 as i32, gdk::MemoryFormat::R8g8b8a8Premultiplied);
                picture.set_paintable(Some(&gdk::MemoryTexture::new(
                    width,
                    height,
                    layout,
                    &bytes,
                    4 * SIZE.0,
                )));
            }
        });
    }

    /// Marks the look that a device is, if it is one just as that comes.
    pub(super) fn mark_look(&self, device: &Device) {
        let grid = self.get::<gtk::Grid>("looks");
        let buttons = std::iter::successors(grid.first_child(), WidgetExt::next_sibling);
        for (look, button) in Look::ALL.iter().zip(buttons) {
            let is_it = look.base == device.name()
                && device.as_ref().changes_from(&look.device()).is_empty();
            button.set_css_classes(&["flat", "look", "chosen"][..2 + usize::from(is_it)]);
        }
    }
}
