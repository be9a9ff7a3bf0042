//! The tables and the device, as JSON for the page. `protocol.ts` has their types.

use rasterchip_models::device::panel::{Editor, Row};
use rasterchip_models::device::{Description, Look};
use rasterchip_models::sources::{KINDS, Kind, Link};
use serde_json::{Value, json};

use crate::session::FRAME_HZ;

/// The kinds of source that a user can choose.
fn menus() -> impl Iterator<Item = &'static Kind> {
    KINDS.iter().copied().filter(|kind| !kind.links.is_empty())
}

pub fn catalogue() -> Value {
    let look = |it: &Look| {
        let has_screen = it.device().display().has_light();
        json!({"name": it.name, "title": it.title, "summary": it.summary, "hasScreen": has_screen})
    };
    let device = |it: Description| json!({"name": it.name(), "summary": it.summary()});
    let link = |it: &Link| json!({"name": it.name, "summary": it.meaning});
    let menu =
        |it: &Kind| json!({"kind": it.name, "links": it.links.iter().map(link).collect::<Value>()});
    json!({
        "frameHz": FRAME_HZ,
        "looks": Look::ALL.iter().map(look).collect::<Value>(),
        "devices": Description::all().map(device).collect::<Value>(),
        "sources": menus().map(menu).collect::<Value>(),
    })
}

fn control(row: Row) -> Value {
    let editor = match row.editor {
        Editor::Slider(least, most, step) => {
            json!({"kind": "slider", "least": least, "most": most, "step": step})
        }
        Editor::Switch => json!({"kind": "switch"}),
        Editor::Text => json!({"kind": "text"}),
        Editor::Menu(choices) => {
            let choices = choices.iter().map(|it| json!({"name": it.nick, "level": it.value}));
            json!({"kind": "menu", "choices": choices.collect::<Value>()})
        }
    };
    json!({
        "group": row.group,
        "name": row.name,
        "title": row.title,
        "address": row.address,
        "meaning": row.meaning,
        "editor": editor,
        "isInFront": row.is_in_front,
        "isIdle": row.is_idle,
        "isOfSound": row.is_of_sound,
        "isChanged": row.is_changed,
        "level": row.level,
        "text": row.text,
    })
}

pub fn of(device: &Description, notice: Option<String>) -> Value {
    let origin = device.origin();
    let named = origin.look().map_or(("device", origin.name()), |look| ("look", look));
    let pairs = [vec![(named.0.into(), named.1.into())], device.changes_from(&origin)].concat();
    let (across, down) = device.shape().unwrap_or((4, 3));
    let source = |kind: &Kind| json!({"chosen": device.links().last(kind).map(|it| it.name), "isFree": device.can_choose(kind)});
    json!({
        "look": origin.look(),
        "device": device.name(),
        "notice": notice,
        "sources": menus().map(source).collect::<Value>(),
        "lastKeyframe": device.last_keyframe_s(),
        "changesSound": device.wiring().has_sound(),
        "scaling": device.get_keyframes("scaling"),
        "aspect": (!device.display().shapes_pictures).then(|| f64::from(across) / f64::from(down)),
        "pairs": pairs,
        "preset": device.to_preset().to_string(),
        "controls": device.panel().into_iter().map(control).collect::<Value>(),
    })
}
