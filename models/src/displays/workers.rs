use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

/// The threads that share the drawing of a picture.
#[derive(Debug)]
pub struct Workers {
    pool: Option<ThreadPool>,
}

impl Workers {
    /// Starts `count` threads, or one a core for zero. With one, or if no thread can be
    /// started, the caller does the work.
    pub fn new(count: usize) -> Self {
        let count = if count == 0 {
            std::thread::available_parallelism().map_or(1, usize::from)
        } else {
            count
        };
        let builder = ThreadPoolBuilder::new()
            .num_threads(count)
            .thread_name(|index| format!("rasterchip-{index}"));
        Self { pool: (count > 1).then(|| builder.build().ok()).flatten() }
    }

    /// How many rows to put in each band of `rows`, so that the threads finish together.
    pub(super) fn band_rows(&self, rows: usize) -> usize {
        rows.div_ceil(self.pool.as_ref().map_or(1, |pool| 4 * pool.current_num_threads())).max(1)
    }

    /// Gives each of `items` to `job`, in any order.
    pub(super) fn each<T: Send>(
        &self,
        items: impl Iterator<Item = T> + Send,
        job: impl Fn(T) + Sync,
    ) {
        match &self.pool {
            Some(pool) => pool.install(|| items.par_bridge().for_each(&job)),
            None => items.for_each(job),
        }
    }

    /// Cuts `data` into one band of whole rows for each thread, and gives each to `job` with
    /// the index of its first row.
    pub(super) fn share_rows<T: Send>(
        &self,
        data: &mut [T],
        row_len: usize,
        job: impl Fn(usize, &mut [T]) + Sync,
    ) {
        let Some(pool) = &self.pool else { return job(0, data) };
        let rows = data.len().div_ceil(row_len).div_ceil(pool.current_num_threads());
        pool.install(|| {
            data.par_chunks_mut(rows * row_len)
                .enumerate()
                .for_each(|(band, data)| job(band * rows, data))
        });
    }
}
