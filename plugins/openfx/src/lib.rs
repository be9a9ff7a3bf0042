//! rasterchip as an OpenFX filter, for hosts such as DaVinci Resolve, Natron and Vegas.
//!
//! Every `unsafe` here is a call to or from the host, or a use of the memory that it has lent.
#![allow(unsafe_code)]

mod image;
mod panel;
mod render;
mod suites;

use std::ffi::{CStr, c_char, c_int, c_uint};
use std::sync::RwLock;
use std::sync::atomic::{AtomicPtr, Ordering};

use rasterchip_models::device::effect::guarded;

use self::render::Instance;
use self::suites::*;

const INSTANCE_DATA: &CStr = c"OfxPropInstanceData";

/// `OfxPlugin`.
#[repr(C)]
pub struct Plugin {
    api: &'static c_char,
    api_version: c_int,
    identifier: &'static c_char,
    version: [c_uint; 2],
    set_host: extern "C" fn(*mut Host),
    main_entry: unsafe extern "C" fn(*const c_char, Handle, Handle, Handle) -> Status,
}

/// Projects store the identifier and the major version, so neither may change.
static PLUGIN: Plugin = Plugin {
    api: unsafe { &*c"OfxImageEffectPluginAPI".as_ptr() },
    api_version: 1,
    identifier: unsafe { &*c"org.rasterchip.rasterchip".as_ptr() },
    version: [1, 0],
    set_host,
    main_entry,
};

static HOST: AtomicPtr<Host> = AtomicPtr::new(std::ptr::null_mut());
static SUITES: RwLock<Option<Suites>> = RwLock::new(None);

/// How many filters this library holds.
#[unsafe(no_mangle)]
pub extern "C" fn OfxGetNumberOfPlugins() -> c_int {
    1
}

/// The filter with an index.
#[unsafe(no_mangle)]
pub extern "C" fn OfxGetPlugin(index: c_int) -> Option<&'static Plugin> {
    (index == 0).then_some(&PLUGIN)
}

extern "C" fn set_host(host: *mut Host) {
    HOST.store(host, Ordering::Release);
}

unsafe extern "C" fn main_entry(
    action: *const c_char,
    handle: Handle,
    given: Handle,
    wanted: Handle,
) -> Status {
    let act = || {
        let action = unsafe { CStr::from_ptr(action) }.to_str().unwrap_or_default();
        if action == "OfxActionLoad" {
            let suites = unsafe { HOST.load(Ordering::Acquire).as_ref() }.and_then(Suites::fetch);
            *SUITES.write().map_err(|_| FAILED)? = suites;
            return suites.map(drop).ok_or(MISSING_HOST_FEATURE);
        }
        let suites = SUITES.read().ok().and_then(|suites| *suites).ok_or(FAILED)?;
        act(action, Node { suites, handle }, [given, wanted].map(|it| suites.properties(it)))
    };
    guarded(act).unwrap_or(Err(FAILED)).err().unwrap_or(OK)
}

/// Does what the host asks, with the properties that it has given and those that it wants.
fn act(action: &str, node: Node, [given, wanted]: [Properties; 2]) -> Result<(), Status> {
    let instance = || {
        let data = node.properties().and_then(|it| it.pointer(INSTANCE_DATA));
        data.map(|data| data.cast::<Instance>()).ok_or(FAILED)
    };
    match action {
        "OfxActionDescribe" => panel::describe(node).ok_or(FAILED)?,
        "OfxImageEffectActionDescribeInContext" => {
            panel::describe_in_context(node).ok_or(FAILED)?
        }
        "OfxActionInstanceChanged" => panel::follow_menu(node, given).ok_or(REPLY_DEFAULT)?,
        "OfxActionCreateInstance" => {
            let properties = node.properties().ok_or(FAILED)?;
            properties.set_pointer(INSTANCE_DATA, Box::into_raw(Box::<Instance>::default()).cast());
        }
        "OfxActionDestroyInstance" => {
            drop(unsafe { Box::from_raw(instance()?) });
            node.properties().ok_or(FAILED)?.set_pointer(INSTANCE_DATA, std::ptr::null_mut());
        }
        "OfxActionPurgeCaches" => unsafe { &*instance()? }.purge(),
        "OfxImageEffectActionRender" => unsafe { &*instance()? }.render(node, given)?,
        "OfxImageEffectActionGetClipPreferences" => {
            wanted
                .set_int(c"OfxImageEffectFrameVarying", 1)
                .set_text(c"OfxImageEffectPropPreMultiplication", "OfxImageAlphaPremultiplied");
        }
        _ => return Err(REPLY_DEFAULT),
    }
    Ok(())
}
