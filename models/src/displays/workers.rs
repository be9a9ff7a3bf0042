use std::sync::Mutex;
use std::thread::{self, JoinHandle};

use rayon::{ThreadPool, ThreadPoolBuilder};

/// The threads that share the drawing of a picture.
#[derive(Debug)]
pub struct Workers {
    /// All but the caller's, which works too and so need not be woken afterwards.
    helpers: Option<ThreadPool>,
    threads: Vec<JoinHandle<()>>,
}

/// Waits for the threads, because a host may unload a plugin's code as soon as it has destroyed it.
impl Drop for Workers {
    fn drop(&mut self) {
        self.helpers = None;
        self.threads.drain(..).for_each(|thread| drop(thread.join()));
    }
}

impl Workers {
    /// Makes `count` threads work, or enough for all cores for zero. If no thread can be started,
    /// the caller does all the work.
    pub fn new(count: usize) -> Self {
        let count = match (count, thread::available_parallelism().map_or(1, usize::from)) {
            (0, 1) => 1,
            // A helper that wakes while a chip has one core waits behind the caller on another,
            // and stays there when the chip is done. A spare one takes the chip's core.
            (0, cores) => cores + 1,
            _ => count,
        };
        let mut threads = Vec::new();
        let builder = ThreadPoolBuilder::new().num_threads(count - 1).spawn_handler(|helper| {
            let named = thread::Builder::new().name(format!("rasterchip-{}", helper.index()));
            threads.push(named.spawn(|| helper.run())?);
            Ok(())
        });
        let helpers = (count > 1).then(|| builder.build().ok()).flatten();
        Self { helpers, threads }
    }

    /// How many rows to put in each band of `rows`, so that the threads finish together.
    pub(super) fn band_rows(&self, rows: usize) -> usize {
        rows.div_ceil(self.helpers.as_ref().map_or(1, |pool| 12 * (pool.current_num_threads() + 1)))
            .max(1)
    }

    /// Gives each of `items` to `job`, in any order.
    pub(super) fn each<T>(&self, items: impl Iterator<Item = T> + Send, job: impl Fn(T) + Sync) {
        let Some(pool) = &self.helpers else { return items.for_each(job) };
        let items = Mutex::new(items);
        let work = || std::iter::from_fn(|| items.lock().unwrap().next()).for_each(&job);
        pool.in_place_scope(|scope| {
            (0..pool.current_num_threads()).for_each(|_| scope.spawn(|_| work()));
            work();
        });
    }

    /// Cuts `data` into bands of whole rows, and gives each to `job` with the index of its first row.
    pub(super) fn share_rows<T: Send>(
        &self,
        data: &mut [T],
        row_len: usize,
        job: impl Fn(usize, &mut [T]) + Sync,
    ) {
        let rows = self.band_rows(data.len().div_ceil(row_len));
        self.each(data.chunks_mut(rows * row_len).enumerate(), |(band, data)| {
            job(band * rows, data)
        });
    }
}

/// Scratch memory for each thread at work, which is kept from field to field.
#[derive(Debug, Default)]
pub(super) struct Spares<T>(Mutex<Vec<T>>);

impl<T: Default> Spares<T> {
    pub fn lend(&self, work: impl FnOnce(&mut T)) {
        let mut spare = self.0.lock().unwrap().pop().unwrap_or_default();
        work(&mut spare);
        self.0.lock().unwrap().push(spare);
    }
}
