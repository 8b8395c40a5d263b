//! What the catalog says about a data type.

use super::invalidation::{Cached, Subject};
use super::settings::Canonical;
use super::{Oid, descriptor, error, text};
use pgrx::pg_sys;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::ffi::c_char;
use std::rc::Rc;

pub use pg_sys::{
    BOOLOID, BPCHAROID, BYTEAOID, INETOID, INT2OID, INT4OID, INT8ARRAYOID, INT8OID, INTERVALOID,
    JSONBOID, NUMERICOID, OIDOID, TEXTARRAYOID, TEXTOID, TIDOID, TIMEOID, TIMESTAMPOID,
    TIMESTAMPTZOID, UUIDOID, VARCHAROID, XID8OID,
};

/// The kinds of type that JSON tells apart. A domain has its base type's class.
pub enum Class {
    Bool,
    Integer,
    Float,
    Numeric,
    Text,
    /// `date`, `timestamp` and `timestamptz`.
    Moment,
    Json,
    Jsonb,
    Xml,
    Array(Rc<Type>),
    Composite,
    Other,
}

pub struct Type {
    pub oid: Oid,
    /// The type itself, unless it is a domain.
    pub base: Oid,
    pub class: Class,
    /// Stands between elements in an array's text.
    pub delimiter: u8,
    pub is_enum: bool,
    pub(super) length: i16,
    pub(super) by_value: bool,
    pub(super) alignment: c_char,
    pub(super) output: Oid,
    pub(super) input: Oid,
    pub(super) input_parameter: Oid,
    depends_on_names_or_locale: bool,
}

impl Type {
    pub fn of(oid: Oid) -> Rc<Self> {
        type Types = RefCell<BTreeMap<u32, Rc<Type>>>;
        thread_local!(static TYPES: Cached<Types> = const { Cached::new() });
        let types = TYPES.with(|types| types.get(Subject::Types, Types::default));
        if let Some(known) = types.borrow().get(&oid.to_u32()) {
            return known.clone();
        }
        let loaded = Rc::new(Self::load(oid));
        types.borrow_mut().insert(oid.to_u32(), loaded.clone());
        loaded
    }

    pub fn is_json(&self) -> bool {
        matches!(self.class, Class::Json | Class::Jsonb)
    }

    /// The type of an array's elements; of any other type, itself.
    pub fn element(&self) -> &Self {
        if let Class::Array(element) = &self.class { element } else { self }
    }

    fn load(oid: Oid) -> Self {
        use pg_sys::IOFuncSelector::IOFunc_input;
        error::check_stack();
        let (mut length, mut by_value, mut alignment, mut delimiter) = (0, false, 0, 0);
        let [mut input, mut input_parameter, mut output] = [Oid::INVALID; 3];
        // SAFETY: catalog look-ups that fill the given variables, or fail cleanly.
        let (base, element, kind) = unsafe {
            let base = pg_sys::getBaseType(oid);
            pg_sys::get_type_io_data(
                base,
                IOFunc_input,
                &mut length,
                &mut by_value,
                &mut alignment,
                &mut delimiter,
                &mut input_parameter,
                &mut input,
            );
            pg_sys::getTypeOutputInfo(base, &mut output, &mut false);
            (base, pg_sys::get_element_type(base), pg_sys::get_typtype(base) as u8)
        };
        let class = match base {
            BOOLOID => Class::Bool,
            INT2OID | INT4OID | INT8OID => Class::Integer,
            pg_sys::FLOAT4OID | pg_sys::FLOAT8OID => Class::Float,
            NUMERICOID => Class::Numeric,
            TEXTOID | VARCHAROID | BPCHAROID => Class::Text,
            pg_sys::DATEOID | TIMESTAMPOID | TIMESTAMPTZOID => Class::Moment,
            pg_sys::JSONOID => Class::Json,
            JSONBOID => Class::Jsonb,
            pg_sys::XMLOID => Class::Xml,
            _ if element != Oid::INVALID => Class::Array(Self::of(element)),
            _ if kind == pg_sys::TYPTYPE_COMPOSITE => Class::Composite,
            _ => Class::Other,
        };
        let is_range = matches!(kind, pg_sys::TYPTYPE_RANGE | pg_sys::TYPTYPE_MULTIRANGE);
        let depends_on_names_or_locale = match &class {
            Class::Array(element) => element.depends_on_names_or_locale,
            Class::Composite => true,
            _ if is_range => !is_built_in(base),
            _ => base == pg_sys::MONEYOID || is_built_in(base) && name(base, -1).starts_with("reg"),
        };
        Self {
            oid,
            base,
            class,
            delimiter: delimiter as u8,
            is_enum: kind == pg_sys::TYPTYPE_ENUM,
            length,
            by_value,
            alignment,
            output,
            input,
            input_parameter,
            depends_on_names_or_locale,
        }
    }

    pub(super) fn canonically<T>(&self, body: impl FnOnce() -> T) -> T {
        if self.depends_on_names_or_locale {
            return Canonical::everything(body);
        }
        let _formats = Canonical::formats();
        body()
    }

    /// A column's type modifier, or its domain's.
    pub fn base_modifier(&self, mut modifier: i32) -> i32 {
        // SAFETY: a catalog look-up that fills the variable.
        unsafe { pg_sys::getBaseTypeAndTypmod(self.oid, &mut modifier) };
        modifier
    }

    /// The names and types of a composite's fields, in order.
    pub fn fields(&self) -> Vec<(Vec<u8>, Rc<Self>)> {
        // SAFETY: the copy is ours until it is freed; a type that is no composite gives an error.
        unsafe {
            let descriptor = pg_sys::lookup_rowtype_tupdesc_copy(self.base, -1);
            let live =
                descriptor::attributes(descriptor).iter().filter(|field| !field.attisdropped);
            let fields =
                live.map(|field| (descriptor::name_of(field).to_vec(), Self::of(field.atttypid)));
            let fields = fields.collect();
            pg_sys::FreeTupleDesc(descriptor);
            fields
        }
    }

    /// The type's own `=`, spelled so that no search path changes its meaning.
    pub fn equality(&self) -> Option<String> {
        // SAFETY: type cache entries are never freed.
        let operator = unsafe {
            (*pg_sys::lookup_type_cache(self.base, pg_sys::TYPECACHE_EQ_OPR as i32)).eq_opr
        };
        (operator != Oid::INVALID).then(|| operator_name(operator))
    }
}

pub fn exists(oid: Oid) -> bool {
    // SAFETY: a catalog look-up, which gives no kind for a type that is gone.
    unsafe { pg_sys::get_typtype(oid) != 0 }
}

/// The type of its arrays. An array type has none.
pub fn array_of(oid: Oid) -> Option<Oid> {
    // SAFETY: a catalog look-up.
    super::oid::valid(unsafe { pg_sys::get_array_type(oid) })
}

pub fn is_built_in(object: Oid) -> bool {
    object.to_u32() < pg_sys::FirstNormalObjectId
}

/// A type's name as SQL spells it, with its schema unless it is built in.
pub fn name(oid: Oid, modifier: i32) -> String {
    let qualify = if is_built_in(oid) { 0 } else { pg_sys::FORMAT_TYPE_FORCE_QUALIFY };
    let flags = pg_sys::FORMAT_TYPE_TYPEMOD_GIVEN | pg_sys::FORMAT_TYPE_ALLOW_INVALID | qualify;
    let _formats = Canonical::formats();
    // SAFETY: the result is a new C string.
    let name = unsafe { text::borrow(pg_sys::format_type_extended(oid, modifier, flags as u16)) };
    text::decode(name.unwrap_or_default())
}

/// `OPERATOR(schema.name)`.
pub fn operator_name(operator: Oid) -> String {
    // SAFETY: the result is a new C string.
    let full = unsafe { text::borrow(pg_sys::format_operator_qualified(operator)) };
    let full = text::decode(full.unwrap_or_default());
    // The operand types start at the first parenthesis outside a quoted schema name.
    let mut quoted = false;
    let operands = full.find(|char| {
        quoted ^= char == '"';
        char == '(' && !quoted
    });
    format!("OPERATOR({})", &full[..operands.unwrap_or(full.len())])
}
