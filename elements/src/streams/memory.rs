//! Vectors that become `GstMemory` without a copy, and come back when it is freed.

use std::sync::{Arc, Mutex, Weak};

use bytemuck::Pod;

/// Spare vectors beyond this many are freed, so that a burst of queued buffers is not kept.
const MAX_SPARE: usize = 16;

/// A pool of vectors. Unlike a `GstBufferPool`, it suits buffers whose sizes vary.
#[derive(Default)]
pub struct Recycler<T> {
    spare: Arc<Mutex<Vec<Vec<T>>>>,
}

impl<T: Pod + Send> Recycler<T> {
    /// An empty vector.
    pub fn take(&self) -> Vec<T> {
        self.spare.lock().unwrap().pop().unwrap_or_default()
    }

    /// Lends a vector to GStreamer.
    pub fn wrap(&self, data: Vec<T>) -> gst::Memory {
        gst::Memory::from_mut_slice(Loan { data, home: Arc::downgrade(&self.spare) })
    }
}

struct Loan<T> {
    data: Vec<T>,
    home: Weak<Mutex<Vec<Vec<T>>>>,
}

impl<T: Pod> AsMut<[u8]> for Loan<T> {
    fn as_mut(&mut self) -> &mut [u8] {
        bytemuck::cast_slice_mut(&mut self.data)
    }
}

impl<T> Drop for Loan<T> {
    fn drop(&mut self) {
        let Some(home) = self.home.upgrade() else { return };
        let mut spare = home.lock().unwrap();
        if spare.len() < MAX_SPARE {
            self.data.clear();
            spare.push(std::mem::take(&mut self.data));
        }
    }
}
