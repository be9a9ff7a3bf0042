//! The package beside the scope, and the menu that offers its pins to the keyboard.

use std::rc::Rc;

use gtk::prelude::*;
use rasterchip::models::chips;
use rasterchip::models::probe::{Package, Terminal};

use super::Window;
use crate::engine::PIN;
use crate::views::package::Layout;

impl Window {
    fn package(&self) -> &'static Package {
        chips::package(self.device().chip())
    }

    /// The pins that the menu lists.
    fn probed(&self) -> impl Iterator<Item = &'static Terminal> + use<> {
        let package = self.package();
        package.pins.iter().chain(package.points).filter(|pin| pin.is_modelled())
    }

    /// The pin that the scope is on, if it is on one.
    pub(super) fn chosen_pin(&self) -> Option<&'static Terminal> {
        let point = self.points.borrow().get(self.menu("scope-point").selected() as usize).copied();
        self.probed().nth(self.menu("pin").selected() as usize).filter(|_| point == Some(PIN))
    }

    /// Brings the menu and the drawing up to the present chip.
    pub(super) fn show_pins(&self) {
        if self.pinned.replace(self.package().name) != self.package().name {
            self.fill("pin", self.probed().map(Terminal::title));
            self.package().usual_pin().inspect(|pin| self.quietly(|| self.select_pin(pin)));
        }
        self.get::<gtk::Widget>("pin").set_visible(self.chosen_pin().is_some());
        self.get::<gtk::Widget>("package").queue_draw();
    }

    fn select_pin(&self, pin: &Terminal) {
        let index = self.probed().position(|it| std::ptr::eq(it, pin));
        self.menu("pin").set_selected(index.unwrap_or(0) as u32);
    }

    fn pin_at(&self, x: f64, y: f64) -> Option<&'static Terminal> {
        let area: gtk::Widget = self.get("package");
        Layout::new(self.package(), (area.width().into(), area.height().into())).pin_at(x, y)
    }

    pub(super) fn connect_pins(self: &Rc<Self>) {
        self.on("pin", "selected", |this| {
            this.dismiss();
            this.update();
        });
        let (area, click) = (self.get::<gtk::DrawingArea>("package"), gtk::GestureClick::new());
        let [drawn, clicked, hovered] = [(); 3].map(|()| self.clone());
        area.set_draw_func(move |_, cr, width, height| {
            let layout = Layout::new(drawn.package(), (width.into(), height.into()));
            layout.draw(cr, drawn.chosen_pin()).unwrap_or_else(|error| drawn.say(error));
        });
        area.connect_query_tooltip(move |_, x, y, _, tooltip| {
            let pin = hovered.pin_at(x.into(), y.into());
            pin.inspect(|pin| tooltip.set_text(Some(pin.purpose))).is_some()
        });
        click.connect_pressed(move |_, _, x, y| match clicked.pin_at(x, y) {
            Some(pin) if pin.is_modelled() => {
                let last = clicked.points.borrow().len() as u32 - 1;
                clicked.quietly(|| {
                    clicked.select_pin(pin);
                    clicked.menu("scope-point").set_selected(last);
                });
                clicked.dismiss();
                clicked.update();
            }
            Some(pin) => clicked.say(pin.excuse()),
            None => {}
        });
        area.add_controller(click);
    }
}
