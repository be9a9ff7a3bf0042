use crate::chips;
use crate::displays::ProfileError;
use crate::registers::SettingError;

/// Why a device cannot be had, changed or run. Each message is one line.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum DeviceError {
    /// No device or chip has the name.
    #[error("unknown device {0:?}; the choices are {names}, or a look such as old-tv", names = chips::device_names().collect::<Vec<_>>().join(", "))]
    Unknown(String),
    /// A field, a pin or its value is wrong.
    #[error(transparent)]
    Setting(#[from] SettingError),
    /// The display's profile cannot be had.
    #[error(transparent)]
    Profile(#[from] ProfileError),
    /// Anything else that was asked for cannot be done.
    #[error("{0}")]
    Request(String),
}
