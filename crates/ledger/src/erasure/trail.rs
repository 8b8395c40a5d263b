//! Follows a row back through its keys, where only one entry at a time can be seen.

use crate::table::options::Names;
use serde::{Deserialize, Serialize};

/// It takes its table's entries from the newest.
#[derive(Clone, Serialize, Deserialize)]
pub struct Trail {
    key: String,
    /// The keys that rows had before they took `key`, back to where they got those.
    former_keys: Names,
}

impl Trail {
    pub fn new(key: String) -> Self {
        Self { key, former_keys: Names::new() }
    }

    /// Whether the entry is on the trail.
    pub fn follow(
        &mut self,
        is_insert: bool,
        record_id: &str,
        old_record_id: Option<&str>,
    ) -> bool {
        if record_id != self.key && !self.former_keys.contains(record_id) {
            return old_record_id == Some(&self.key);
        }
        if is_insert || old_record_id.is_some() {
            self.former_keys.remove(record_id);
        }
        self.former_keys.extend(old_record_id.map(String::from));
        true
    }
}
