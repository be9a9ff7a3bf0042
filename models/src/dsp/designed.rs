/// A filter, or anything else that is dear to make, with what it was made from.
#[derive(Clone, Debug)]
pub struct Designed<K, T> {
    figures: Option<K>,
    made: T,
}

impl<K, T: Default> Default for Designed<K, T> {
    fn default() -> Self {
        Self { figures: None, made: T::default() }
    }
}

impl<K: PartialEq, T> Designed<K, T> {
    /// Makes it again, unless its figures are as they were.
    pub fn update(&mut self, figures: K, design: impl FnOnce(&K) -> T) {
        if self.figures.as_ref() != Some(&figures) {
            self.made = design(self.figures.insert(figures));
        }
    }
}

impl<K, T> std::ops::Deref for Designed<K, T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.made
    }
}
