//! Which sources can feed which devices.

use super::description::Description;
use super::error::DeviceError;
use crate::signal::Standard;
use crate::sources::Link;

impl Description {
    /// Whether a source can stand in front of it.
    #[doc(hidden)]
    pub fn takes(&self, link: Link) -> bool {
        match link {
            Link::Aerial => self.chip().has_tuner(),
            _ => Standard::ALL.contains(&self.source().standard),
        }
    }

    /// Fails for the first of some sources that cannot, and names the devices that it can feed.
    pub(super) fn check_links(
        &self,
        mut links: impl Iterator<Item = Link>,
    ) -> Result<(), DeviceError> {
        let Some(link) = links.find(|&link| !self.takes(link)) else { return Ok(()) };
        let cause = match link {
            Link::Aerial => "which has no tuner".into(),
            _ => format!(
                "which is set for {} and not for NTSC or PAL",
                self.source().standard.raster().name
            ),
        };
        let mut others: Vec<_> = Self::all().filter(|other| other.takes(link)).collect();
        if others.iter().any(|other| other.chip().part == self.chip().part) {
            others.retain(|other| other.chip().part == self.chip().part);
        }
        let names: Vec<_> = others.iter().map(Self::name).collect();
        let (source, device, names) = (link.name(), self.name(), names.join(", "));
        Err(DeviceError::Request(format!(
            "{source} cannot feed {device}, {cause}; it can feed {names}"
        )))
    }

    /// Fails if a setting has moved its chip to a raster that its console or its tape cannot give.
    #[doc(hidden)]
    pub fn check_sources(&self) -> Result<(), DeviceError> {
        self.check_links(self.front().via.links())
    }
}
