//! The tables and the device, as JSON for the page. `protocol.ts` has their types.

use rasterchip_models::device::controls::{Control, Editor};
use rasterchip_models::device::{Description, Look};
use rasterchip_models::sources::Link;
use serde_json::{Value, json};

use crate::session::{FRAME_HZ, Session, usual};

pub fn catalogue() -> Value {
    let look = |it: &Look| json!({"name": it.name, "title": it.title, "summary": it.summary});
    let device = |it: Description| json!({"name": it.name(), "summary": it.summary()});
    let source = |(name, link, summary): &(&str, Link, &str)| json!({"name": name, "kind": link.kind(), "summary": summary});
    json!({
        "frameHz": FRAME_HZ,
        "looks": Look::ALL.iter().map(look).collect::<Value>(),
        "devices": Description::all().map(device).collect::<Value>(),
        "sources": Link::NAMED.iter().map(source).collect::<Value>(),
    })
}

fn control(control: &Control, device: &Description, start: &Description) -> Value {
    let editor = match control.editor {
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
    let (level, text) = control.read(device);
    json!({
        "group": control.group,
        "name": control.name,
        "address": control.address,
        "meaning": control.refusal(device).map_or(control.meaning.into(), |it| it.to_string()),
        "editor": editor,
        "isInFront": control.is_in_front(),
        "isIdle": control.refusal(device).is_some(),
        "isChanged": control.get(device) != Some(usual(control, start)),
        "level": level,
        "text": text,
    })
}

pub fn of(session: &Session) -> Value {
    let (Session { base, device, .. }, start) = (session, session.start());
    let look = Look::find(base).ok().map(|look| look.name);
    let changes = device.changes_from(&start);
    let named = (if look.is_some() { "look" } else { "device" }, base.to_string());
    let (across, down) = device.shape().unwrap_or((4, 3));
    json!({
        "look": look,
        "device": device.name(),
        "via": device.via(),
        "scaling": device.scaling().name(),
        "aspect": f64::from(across) / f64::from(down),
        "pairs": ([vec![named], changes].concat()),
        "preset": device.to_preset().to_string(),
        "controls": Control::all(device).iter().map(|it| control(it, device, &start)).collect::<Value>(),
    })
}
