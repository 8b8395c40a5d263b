//! Tells a cache when what it was built from has changed, in this session or in another.

use super::Oid;
use pgrx::pg_sys::{self, SysCacheIdentifier};
use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::ffi::c_int;
use std::rc::Rc;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Subject {
    Relation(u32),
    Schemas,
    Types,
    Functions,
    Roles,
}

const CATALOGS: [(SysCacheIdentifier::Type, Subject); 4] = [
    (SysCacheIdentifier::NAMESPACEOID, Subject::Schemas),
    (SysCacheIdentifier::TYPEOID, Subject::Types),
    (SysCacheIdentifier::PROCOID, Subject::Functions),
    (SysCacheIdentifier::AUTHOID, Subject::Roles),
];

thread_local! {
    static FLAGS: RefCell<BTreeMap<Subject, Rc<Cell<bool>>>> = const { RefCell::new(BTreeMap::new()) };
}

/// Start watching before reading: a change may arrive during any call into the server.
#[derive(Default)]
pub struct Watch(Vec<Rc<Cell<bool>>>);

impl Watch {
    pub fn on(subject: Subject) -> Self {
        let mut watch = Self::default();
        watch.add(subject);
        watch
    }

    pub fn add(&mut self, subject: Subject) {
        self.0.push(FLAGS.with_borrow_mut(|flags| flags.entry(subject).or_default().clone()));
    }

    pub fn add_relation(&mut self, relation: Oid) {
        self.add(Subject::Relation(relation.to_u32()));
    }

    #[inline]
    pub fn is_stale(&self) -> bool {
        self.0.iter().any(|changed| changed.get())
    }
}

/// One value, rebuilt after its subject changes.
pub struct Cached<T>(RefCell<Option<(Watch, Rc<T>)>>);

impl<T> Cached<T> {
    pub const fn new() -> Self {
        Self(RefCell::new(None))
    }

    #[inline]
    pub fn get(&self, subject: Subject, build: impl FnOnce() -> T) -> Rc<T> {
        if let Some((watch, value)) = &*self.0.borrow()
            && !watch.is_stale()
        {
            return value.clone();
        }
        let watch = Watch::on(subject);
        let value = Rc::new(build());
        self.0.replace(Some((watch, value.clone())));
        value
    }
}

pub fn listen() {
    // SAFETY: the callbacks are static, and neither fail nor call the server.
    unsafe {
        pg_sys::CacheRegisterRelcacheCallback(Some(relation_changed), 0.into());
        for (index, (cache, _)) in CATALOGS.into_iter().enumerate() {
            pg_sys::CacheRegisterSyscacheCallback(
                cache as c_int,
                Some(catalog_changed),
                index.into(),
            );
        }
    }
}

fn changed(subject: Subject) {
    // An exiting process may already have dropped the map.
    let _ = FLAGS.try_with(|flags| flags.borrow_mut().remove(&subject).map(|flag| flag.set(true)));
}

extern "C-unwind" fn relation_changed(_: pg_sys::Datum, relation: Oid) {
    if relation == Oid::INVALID {
        let _ = FLAGS.try_with(|flags| flags.take().values().for_each(|flag| flag.set(true)));
    } else {
        changed(Subject::Relation(relation.to_u32()));
    }
}

extern "C-unwind" fn catalog_changed(index: pg_sys::Datum, _: c_int, _: u32) {
    changed(CATALOGS[index.value()].1);
}
