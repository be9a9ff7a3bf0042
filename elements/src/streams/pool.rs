//! The buffers of video that an element gives.

use gst::prelude::*;

/// A `GstBufferPool` that follows the caps.
#[derive(Default)]
pub struct FramePool(Option<(gst::Caps, Active)>);

struct Active(gst::BufferPool);

impl Drop for Active {
    fn drop(&mut self) {
        // Buffers that are still out keep the pool alive, and are freed as they come back.
        let _ = self.0.set_active(false);
    }
}

impl FramePool {
    /// A frame with some caps, whose bytes `draw` writes.
    pub fn frame(
        &mut self,
        caps: &gst::Caps,
        size: usize,
        draw: impl FnOnce(&mut [u8]),
    ) -> Result<gst::Buffer, gst::FlowError> {
        let pool = match self.0.take().filter(|(known, _)| known == caps) {
            Some((_, pool)) => pool,
            None => {
                let pool = gst::BufferPool::new();
                let mut config = pool.config();
                config.set_params(Some(caps), size as u32, 0, 0);
                pool.set_config(config)
                    .and_then(|()| pool.set_active(true))
                    .map_err(|_| gst::FlowError::Error)?;
                Active(pool)
            }
        };
        let mut buffer = self.0.insert((caps.clone(), pool)).1.0.acquire_buffer(None)?;
        draw(&mut buffer.make_mut().map_writable().map_err(|_| gst::FlowError::Error)?);
        Ok(buffer)
    }
}
