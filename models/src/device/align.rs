//! Aligns a device, as its factory or a technician would.

use super::{Description, DeviceError};
use crate::bench::service::{Aim, Glass, Rig, Trim, trim};
use crate::chips;
use crate::displays::{lcd, tube};
use crate::panel_video::{PanelField, ScreenKind};
use crate::registers::{Settings, board};

/// What one step of an alignment did.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Adjustment {
    /// What it is for.
    pub name: &'static str,
    /// Each control that it turned, with its value before and after, as a user would type them.
    pub changes: Vec<(&'static str, [String; 2])>,
    /// The root of the mean square of its errors, before and after. It is infinite while there is no locked picture.
    pub errors: [f64; 2],
    /// The unit of those.
    pub unit: &'static str,
    /// Whether it ended within its tolerance. If not, the board needs repair.
    pub is_met: bool,
}

fn glass(device: &Description) -> Result<Glass, DeviceError> {
    let (chip, settings) = (device.chip(), device.settings());
    Ok(match (chip.screen_kind(), device.profile()) {
        (ScreenKind::Lcd, Some(name)) => Glass::Panel(lcd::Profile::open(name)?),
        (ScreenKind::Lcd, None) => {
            // The chip names its panel in each field.
            let field = Rig::new(chip, settings, Glass::Tube([0.0; 3]), false).last_field();
            Glass::Panel(lcd::Profile::open(
                &field.map(|field| field.timing.lcd.panel).unwrap_or_default(),
            )?)
        }
        (ScreenKind::Tube, Some(name)) => {
            Glass::Tube(tube::Profile::open(name)?.cutoff_errors_volts())
        }
        (ScreenKind::Tube, None) => Glass::Tube([0.0; 3]),
    })
}

/// A field of the typical part in the device that this one started from, in this one's modes.
fn template(
    device: &Description,
    glass: &Glass,
    trims: &[Trim],
) -> Result<Option<PanelField>, DeviceError> {
    let (design, mut settings) = (Description::find(device.name())?, device.settings().clone());
    let parts = device.chip().map.pins.iter().filter(|pin| !pin.name.starts_with("pin-"));
    parts.for_each(|pin| settings.set_pin(pin, pin.default));
    for field in trims
        .iter()
        .flat_map(|trim| trim.1)
        .filter_map(|name| settings.map().field(name))
        .collect::<Vec<_>>()
    {
        settings.set(field, design.settings().get(field));
    }
    Ok(Rig::new(device.chip(), &settings, glass.clone(), device.reception().is_some()).last_field())
}

/// Whether a control does anything in some settings.
fn acts(device: &Description, settings: &Settings, name: &str) -> bool {
    let mut ready = settings.clone();
    ready.assign_all((device.chip().context)(name)).is_ok() && ready == *settings
}

/// The settings that the bench works with: the set has warmed up, and a COM trimmer is in use.
fn prepared(mut settings: Settings, glass: &Glass) -> Settings {
    if let Some(pin) = settings.map().pin(board::WARM_UP.name) {
        settings.set_pin(pin, 0.0);
    }
    if let (Some(pin), Glass::Panel(panel)) = (settings.map().pin(board::COM_TRIMMER.name), glass)
        && settings.pin(pin) < 0.0
    {
        settings.set_pin(pin, (100.0 * (6.0 - panel.feedthrough_volts())).round() / 100.0);
    }
    settings
}

impl Description {
    /// Aligns it on a test card, with its knobs at their centres, and tells `report` of each step as
    /// that ends. Its specimen and its board stay as they are, but for the board's trimmers.
    pub fn align(&mut self, mut report: impl FnMut(&Adjustment)) -> Result<(), DeviceError> {
        self.hold(0.0);
        for knob in crate::circuit::Knob::ALL {
            self.set(knob.name(), "0.5")?;
        }
        let (glass, trims) = (glass(self)?, chips::trims(self.chip()));
        let template = template(self, &glass, trims)?.ok_or_else(|| {
            DeviceError::Request("with these settings, the chip gives no picture to align".into())
        })?;
        let settings = prepared(self.settings().clone(), &glass);
        let mut rig = Rig::new(self.chip(), &settings, glass, self.reception().is_some());
        for &Trim(aim, names) in trims {
            // The γ controls act whatever their context, which only brings their points into sight.
            let is_live = |name: &&str| {
                aim != Aim::Bars && aim != Aim::Pll || acts(self, rig.settings(), name)
            };
            let (names, start): (Vec<_>, _) =
                (names.iter().copied().filter(is_live).collect(), rig.settings().clone());
            if names.is_empty() {
                continue;
            }
            let errors = trim(&mut rig, &names, &|rig| aim.errors(rig, &template));
            let mut changes = Vec::new();
            for name in
                names.into_iter().filter(|name| start.text(name) != rig.settings().text(name))
            {
                let values = [&start, rig.settings()]
                    .map(|settings| settings.text(name).unwrap_or_default());
                self.set(name, &values[1])?;
                changes.push((name, values));
            }
            let (name, unit, tolerance) = aim.figures();
            report(&Adjustment { name, changes, errors, unit, is_met: errors[1] <= tolerance });
        }
        Ok(())
    }
}
