//! The filter's properties, and the settings that OBS stores for them.

use std::ffi::CStr;
use std::ptr::null;

use rasterchip_models::device::effect::{Kind, PARAMETERS, Parameter, Value, Values, c_text};

use crate::libobs::*;

/// The steps of a slider.
const STEPS: f64 = 100.0;

pub unsafe extern "C" fn defaults(settings: Handle) {
    for parameter in PARAMETERS.iter() {
        let name = c_text(parameter.name);
        match parameter.usual() {
            Value::Number(number) => unsafe {
                obs_data_set_default_double(settings, name.as_ptr(), number)
            },
            Value::Text(text) => unsafe {
                obs_data_set_default_string(settings, name.as_ptr(), c_text(&text).as_ptr())
            },
        }
    }
}

pub unsafe fn read(settings: Handle) -> Values {
    Values::read(|parameter| {
        let name = c_text(parameter.name);
        if let Kind::Number { .. } = parameter.kind {
            return Some(Value::Number(unsafe { obs_data_get_double(settings, name.as_ptr()) }));
        }
        let text = unsafe { obs_data_get_string(settings, name.as_ptr()).as_ref() }?;
        Some(Value::Text(unsafe { CStr::from_ptr(text) }.to_string_lossy().into()))
    })
}

pub unsafe extern "C" fn properties(_filter: Handle) -> Handle {
    let all = unsafe { obs_properties_create() };
    PARAMETERS.iter().for_each(|parameter| unsafe { add(all, parameter) });
    all
}

unsafe fn add(all: Handle, parameter: &Parameter) {
    let texts = [parameter.name, &parameter.label, parameter.meaning].map(c_text);
    let [name, label, meaning] = texts.each_ref().map(|text| text.as_ptr());
    unsafe {
        let property = match &parameter.kind {
            Kind::Rate => return,
            Kind::Text => obs_properties_add_text(all, name, label, TEXT_DEFAULT),
            Kind::File => {
                let files = c"Presets (*.toml);;All files (*)".as_ptr();
                obs_properties_add_path(all, name, label, PATH_FILE, files, null())
            }
            Kind::Number { most, unit, .. } => {
                let slider =
                    obs_properties_add_float_slider(all, name, label, 0.0, *most, most / STEPS);
                obs_property_float_set_suffix(slider, c_text(unit).as_ptr());
                slider
            }
            Kind::Menu(items) => {
                // Sources chain, so their names can be typed. Such a list stores what it shows.
                let is_typed = parameter.name == "via";
                let kind = if is_typed { COMBO_TYPE_EDITABLE } else { COMBO_TYPE_LIST };
                let list = obs_properties_add_list(all, name, label, kind, COMBO_FORMAT_STRING);
                for item in items {
                    let shown = c_text(&if is_typed { item.name.into() } else { item.label() });
                    obs_property_list_add_string(list, shown.as_ptr(), c_text(item.name).as_ptr());
                }
                list
            }
        };
        obs_property_set_long_description(property, meaning);
    }
}
