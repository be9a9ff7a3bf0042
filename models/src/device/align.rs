//! Aligns a device, as its factory or a technician would.

use super::{Description, DeviceError};
use crate::bench::service::{Aim, Check, Glass, Rig, Trim, is_at_end, trim};
use crate::chips;
use crate::circuit::service::Sign;
use crate::circuit::{Chip, Fault, Knob};
use crate::displays::{lcd, tube};
use crate::panel_video::{PanelField, ScreenKind};
use crate::registers::{Settings, board};

/// The most times that it goes through all the steps, each of which can upset those before it.
const PASSES: usize = 4;

/// What one step of an alignment did.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Adjustment {
    /// What it is for.
    pub name: &'static str,
    /// Each control that it turned, with its value before and after, as a user would type them.
    pub changes: Vec<(&'static str, [String; 2])>,
    /// Those of them that it turned as far as they go.
    pub at_end_stops: Vec<&'static str>,
    /// The root of the mean square of its errors, before and after. It is infinite while there is no locked picture.
    pub errors: [f64; 2],
    /// The unit of those.
    pub unit: &'static str,
    /// Whether it ended within its tolerance. If not, the board needs repair.
    pub is_met: bool,
    /// Whether it only looks for a fault, and has nothing to turn.
    pub is_check: bool,
    /// If it is not met, the faults that would have that effect, whose pins are the ones to probe.
    pub suspects: Vec<&'static Fault>,
}

/// Those of a chip's faults that have a sign.
fn suspects(chip: &Chip, sign: Sign) -> Vec<&'static Fault> {
    chips::faults(chip).iter().filter(|fault| fault.signs.contains(&sign)).collect()
}

fn glass(device: &Description) -> Result<Glass, DeviceError> {
    let (chip, settings) = (device.chip(), device.settings());
    Ok(
        match (chip.screen_kind(), device.profile().filter(|_| device.display().profile.is_none()))
        {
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
        },
    )
}

/// A field of the typical part with the controls of its `design`, in this device's modes.
fn template(
    device: &Description,
    design: &Settings,
    glass: &Glass,
    trims: &[Trim],
) -> Option<PanelField> {
    let (map, mut settings) = (device.chip().map, device.settings().clone());
    let parts = map.pins.iter().filter(|pin| !pin.name.starts_with("pin-"));
    parts.for_each(|pin| settings.set_pin(pin, pin.default));
    let fields = trims.iter().flat_map(|trim| trim.1).filter_map(|name| map.field(name));
    fields.for_each(|field| settings.set(field, design.get(field)));
    Rig::new(device.chip(), &settings, glass.clone(), device.reception().is_some()).last_field()
}

/// Those of a step's controls that do anything in this device's modes.
fn live(device: &Description, aim: Aim, names: &[&'static str]) -> Vec<&'static str> {
    let acts = |name: &&str| {
        let mut ready = device.settings().clone();
        ready.assign_all((device.chip().context)(name)).is_ok() && ready == *device.settings()
    };
    // The γ controls act whatever their context, which only brings their points into sight.
    let is_modal = matches!(aim, Aim::Bars | Aim::Pll);
    names.iter().copied().filter(|name| !is_modal || acts(name)).collect()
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
    /// Aligns it on a test card, with its knobs at their centres, and then tells `report` of each
    /// step. Its specimen and its board stay as they are, but for the board's trimmers.
    ///
    /// The last steps turn nothing. They look for hum, a drooping clamp and other faults.
    pub fn align(&mut self, report: impl FnMut(&Adjustment)) -> Result<(), DeviceError> {
        self.align_but(&[], report)
    }

    /// Does [`Self::align`], but leaves the fields and the trimmers with some names as they are.
    pub fn align_but(
        &mut self,
        kept: &[&str],
        mut report: impl FnMut(&Adjustment),
    ) -> Result<(), DeviceError> {
        self.hold(0.0);
        for knob in Knob::ALL {
            self.set(knob.name(), "0.5")?;
        }
        let (glass, trims) = (glass(self)?, chips::trims(self.chip()));
        let design = prepared(Description::find(self.name())?.settings().clone(), &glass);
        let template = template(self, &design, &glass, trims).ok_or_else(|| {
            DeviceError::Request("with these settings, the chip gives no picture to align".into())
        })?;
        let start = prepared(self.settings().clone(), &glass);
        let mut rig = Rig::new(self.chip(), &start, glass, self.reception().is_some());
        let mut steps: Vec<_> = trims
            .iter()
            .map(|&Trim(aim, names)| (aim, live(self, aim, names), None::<[f64; 2]>))
            .filter(|(_, names, _)| !names.is_empty())
            .collect();
        let is_cut_off =
            |name| self.faults().iter().any(|it| it.signs.contains(&Sign::CutsOff(name)));
        for (_, names, _) in &mut steps {
            names.retain(|&name| !kept.contains(&name) && !is_cut_off(name));
        }
        for _ in 0..PASSES {
            let before = rig.settings().clone();
            for (aim, names, errors) in &mut steps {
                let read = |rig: &Rig| aim.errors(rig, &template);
                let [before, after] = trim(&mut rig, names, &read, &design, aim.figures().2);
                *errors = Some([errors.map_or(before, |first| first[0]), after]);
            }
            if *rig.settings() == before {
                break;
            }
        }
        for (aim, names, errors) in steps {
            let values = |name| {
                [&start, rig.settings()].map(|settings| settings.text(name).unwrap_or_default())
            };
            let mut changes: Vec<_> = names.into_iter().map(|name| (name, values(name))).collect();
            changes.retain(|(_, [before, after])| before != after);
            changes.iter().try_for_each(|(name, [_, after])| self.set(name, after))?;
            let ((name, unit, tolerance), errors) = (aim.figures(), errors.unwrap_or_default());
            let is_met = errors[1] <= tolerance;
            let sign = (!is_met).then(|| rig.probe().map_or(Sign::NoLock, |_| Sign::Misses(aim)));
            let turned = changes.iter().map(|&(name, _)| name);
            report(&Adjustment {
                name,
                at_end_stops: turned.filter(|name| is_at_end(name, rig.settings())).collect(),
                changes,
                errors,
                unit,
                is_met,
                is_check: false,
                suspects: sign.map_or(Vec::new(), |sign| suspects(self.chip, sign)),
            });
        }
        for check in Check::ALL {
            let (mut suspects, (name, most)) =
                (suspects(self.chip, Sign::Fails(check)), check.figures());
            let Some(size) = check.size(&rig).filter(|_| !suspects.is_empty()) else { continue };
            let is_met = size <= most;
            suspects.retain(|_| !is_met);
            report(&Adjustment {
                name,
                changes: Vec::new(),
                at_end_stops: Vec::new(),
                errors: [size; 2],
                unit: Check::UNIT,
                is_met,
                is_check: true,
                suspects,
            });
        }
        Ok(())
    }
}
