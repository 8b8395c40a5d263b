//! From a record of the old log to the fields of an entry.

use super::changes;
use super::dialect::Dialect;
use super::fields::{Field, Fields};
use super::layout::{self, Layout, REST, Rule, Rules};
use super::naming::Naming;
use super::presets::Preset;
use super::record::{self, Cell, Record, excerpt};
use super::tables::{Table, Tables};
use super::times::{self, DateOrder, Locale};
use super::values::Values;
use crate::db::Database;
use crate::filter;
use crate::log::Log;
use crate::render::values;
use anyhow::{Context, Result, bail, ensure};
use jiff::tz::TimeZone;
use ledger::columns::Kind;
use ledger::op::Op;
use std::borrow::Cow;
use std::collections::BTreeMap;
use std::rc::Rc;

#[derive(clap::Args)]
#[command(next_help_heading = "Mapping", group(clap::ArgGroup::new("mapping").multiple(true)))]
pub struct Options {
    /// Take a field from a column, from a path such as user.id, or with * from all unused columns
    #[arg(long, value_name = "FIELD=COLUMN", value_parser = field_and_text)]
    map: Vec<(Field, String)>,
    /// Give a field the same value in every entry
    #[arg(long, value_name = "FIELD=VALUE", value_parser = field_and_text)]
    set: Vec<(Field, String)>,
    /// Say what an unusual operation means: 1=insert, login=event
    #[arg(long, value_name = "SPELLING=OP", value_parser = spelling, allow_hyphen_values = true)]
    op: Vec<(String, Op)>,
    /// Say which table a logged name or a model means
    #[arg(long, visible_alias = "model", value_name = "NAME=TABLE", value_parser = pair)]
    rename_table: Vec<(String, String)>,
    /// Say which column a logged field means; an empty one drops it
    #[arg(long, value_name = "[TABLE.]FIELD=COLUMN", value_parser = pair)]
    rename_column: Vec<(String, String)>,
    /// The zone of times that have none: UTC, Europe/Paris, +02:00
    #[arg(long, value_name = "ZONE", value_parser = times::zone, allow_hyphen_values = true)]
    timezone: Option<TimeZone>,
    /// Whether 01/02/2026 has the day or the month first
    #[arg(long, ignore_case = true)]
    date_order: Option<DateOrder>,
    /// Leave out entries from this time on [default: from when capture of their table began]
    #[arg(long, value_name = "TIME")]
    until: Option<String>,
}

impl Options {
    pub fn has_until(&self) -> bool {
        self.until.is_some()
    }
}

fn pair(text: &str) -> Result<(String, String), String> {
    let (left, right) = text.split_once('=').ok_or("expected an = sign")?;
    Ok((left.trim().into(), right.into()))
}

fn field_and_text(text: &str) -> Result<(Field, String), String> {
    pair(text).and_then(|(field, text)| Ok((Field::named(&field)?, text)))
}

fn spelling(text: &str) -> Result<(String, Op), String> {
    let (spelling, op) = pair(text)?;
    Ok((spelling, ledger::import::op(op.as_bytes()).ok_or(ledger::import::OP_HINT)?))
}

pub struct Mapping<'a> {
    options: &'a Options,
    preset: Option<Preset>,
    pub rules: Rules,
    locale: Locale,
    pub until: Option<jiff::Timestamp>,
    naming: Naming,
    values: Values<'a>,
    dialect: Dialect,
    /// By the last of django-auditlog's entries that showed it.
    is_python_text: bool,
    pub is_mysql: bool,
    tables: Tables<'a>,
    /// Of the table that the latest record is about.
    pub table: Rc<Table>,
    layout: Layout,
    found: [bool; Field::ALL.len()],
    /// And whether a path reads a part of it.
    unused: BTreeMap<String, bool>,
}

impl<'a> Mapping<'a> {
    pub fn new(
        options: &'a Options,
        preset: Option<Preset>,
        audited: Option<&str>,
        reader: &'a Database,
    ) -> Result<Self> {
        let gatherers: Vec<_> = options.map.iter().filter(|(_, column)| column == REST).collect();
        ensure!(
            gatherers.len() < 2 && gatherers.iter().all(|(field, _)| field.is_json()),
            "only one field can take *, and it must hold JSON, as values and metadata do"
        );
        let usual = preset.iter().flat_map(|preset| preset.columns());
        let rules = (usual.map(|&(field, column)| (field, Rule::OptionalColumn(column))))
            .chain(options.map.iter().map(|(field, column)| (*field, Rule::Column(column.clone()))))
            .chain(options.set.iter().map(|(field, value)| (*field, Rule::Constant(value.clone()))))
            .chain(audited.map(|table| (Field::TableName, Rule::Constant(table.into()))));
        // Those frameworks store times in UTC, unless told otherwise.
        let zone = options
            .timezone
            .clone()
            .or(preset.is_some_and(Preset::has_models).then_some(TimeZone::UTC));
        let order = match options.date_order {
            Some(DateOrder::Dmy) => "DMY",
            Some(DateOrder::Mdy) => "MDY",
            // Under this it refuses 01/02/2026.
            None => "ISO, YMD",
        };
        reader.set_locale(&zone.as_ref().map_or("UTC".into(), filter::zone_name), order)?;
        Ok(Self {
            naming: Naming::default(),
            values: Values {
                renames: &options.rename_column,
                zone: zone.clone().unwrap_or(TimeZone::UTC),
                mentioned: Default::default(),
            },
            dialect: Dialect::Plain,
            is_python_text: true,
            is_mysql: false,
            until: filter::moment(
                &Log::without_archives(Some(reader)),
                "until",
                options.until.as_deref(),
            )?,
            options,
            preset,
            rules: Rules(rules.collect()),
            locale: Locale { zone, order: options.date_order },
            tables: Tables::new(reader)?,
            table: Rc::default(),
            layout: Layout::default(),
            found: Default::default(),
            unused: BTreeMap::new(),
        })
    }

    pub fn has_zone(&self) -> bool {
        self.locale.zone.is_some()
    }

    pub fn unused_columns(&self) -> Vec<String> {
        let describe = |(name, &is_read_in_part): (&String, _)| match is_read_in_part {
            true => format!("the rest of {name}"),
            false => name.clone(),
        };
        self.unused.iter().map(describe).collect()
    }

    /// A mistyped column must not pass for one that is always NULL.
    pub fn require_all_found(&self) -> Result<()> {
        self.naming.require_no_doubts()?;
        let missing = self.rules.missing(|field| self.found[field as usize]);
        ensure!(
            missing.is_empty(),
            "no record has {}\nCorrect the name after --map.",
            missing.join(" or ")
        );
        Ok(())
    }

    /// `None` if its table is in doubt, for which `require_all_found` fails.
    pub fn apply<'r>(&mut self, record: &Record<'r>) -> Result<Option<Fields<'r>>> {
        let mut fields = self.pick(record)?;
        let at = times::parse(&self.take(&mut fields, Field::At)?, &self.locale)?;

        fields[Field::At] = Some(format!("{at:.6}").into());
        // Spreadsheets and data frames write 7 as 7.0, which must not count as another entry.
        if let Some(whole) = fields[Field::SourceId]
            .as_deref()
            .and_then(|id| id.strip_suffix(".0"))
            .filter(|whole| whole.parse::<i64>().is_ok())
        {
            fields[Field::SourceId] = Some(whole.to_owned().into());
        }
        let op = self.read_op(&mut fields)?;
        if !self.find_table(op, &mut fields)? {
            return Ok(None);
        }
        self.gather(record, &mut fields)?;
        match self.preset {
            Some(Preset::Audited) if op != Op::Update => {
                fields[Field::Values] = fields[Field::Changes].take()
            }
            Some(Preset::DjangoAuditlog) => {
                let proven = fields[Field::Changes].as_deref().and_then(changes::is_python_text);
                self.is_python_text = proven.unwrap_or(self.is_python_text);
                self.dialect = Dialect::Django { is_text: self.is_python_text };
            }
            _ => {}
        }
        changes::settle(op, &mut fields).context("changes")?;
        for field in [Field::OldValues, Field::NewValues].into_iter().filter(|_| op != Op::Event) {
            if let Some(json) = &fields[field]
                && let Some(json) = self.values.convert(
                    json,
                    &self.table,
                    self.dialect,
                    (op, field) == (Op::Update, Field::NewValues),
                )?
            {
                fields[field] = Some(json.into());
            }
        }
        for field in Field::stored() {
            let check = |text: &Cow<str>| require_valid(field, text).context(field.name());
            fields[field].as_ref().map(check).transpose()?;
        }
        Ok(Some(fields))
    }

    /// False if it is in doubt. An event need not be about a table.
    fn find_table(&mut self, op: Op, fields: &mut Fields) -> Result<bool> {
        if op == Op::Event && fields[Field::TableName].is_none() {
            self.table = Rc::default();
            return Ok(true);
        }
        let logged = self.take(fields, Field::TableName)?;
        let told = self
            .options
            .rename_table
            .iter()
            .find(|(name, _)| *name == logged)
            .map(|(_, table)| &**table);
        let name = match told {
            None if op != Op::Event || self.preset.is_some() => {
                self.naming.table_of(&logged, self.preset, &self.tables)?
            }
            told => told.or(Some(&logged)),
        };
        let Some(name) = name else { return Ok(false) };
        self.table = self.tables.named(name)?;
        ensure!(
            self.table.name.is_some() || *name == *logged || op == Op::Event,
            "there is no table {name}, which is to stand for {logged}\nIf its table is gone, give --rename-table {logged}={logged}."
        );
        // The server leaves an event's entity as it is.
        let entity =
            self.table.logged_as.as_deref().filter(|_| op == Op::Event && self.preset.is_some());
        let is_model = told.is_some() || self.preset.is_some_and(Preset::has_models);
        let name = entity.or(is_model.then_some(name)).map(|name| name.to_owned().into());
        fields[Field::TableName] = name.or(Some(logged));
        Ok(true)
    }

    fn pick<'r>(&mut self, record: &Record<'r>) -> Result<Fields<'r>> {
        if !self.layout.fits(record) {
            self.layout =
                self.rules.layout(&Vec::from_iter(record.iter().map(|(name, _)| &**name)))?;
        }
        let (mut fields, mut is_serialized) = (Fields::default(), false);
        fn read<'c>(field: Field, cell: &Cell<'c>) -> Result<Option<Cow<'c, str>>> {
            if field.is_json() { cell.json() } else { cell.text() }
        }
        let read_owned = |field, cell: &Cell| {
            anyhow::Ok(read(field, cell)?.map(|text| Cow::Owned(text.into_owned())))
        };
        for (field, index, path) in &self.layout.columns {
            let (name, cell) = &record[*index];
            is_serialized |=
                field.is_json() && matches!(cell, Cell::Json(json) if json.starts_with('"'));
            let value = if path.is_empty() {
                self.found[*field as usize] = true;
                read(*field, cell)
            } else {
                layout::follow(cell, path).and_then(|json| {
                    self.found[*field as usize] |= json.is_some();
                    read_owned(*field, &json.as_deref().map_or(Cell::Null, Cell::of_json))
                })
            };
            fields[*field] = value.with_context(|| format!("column {name}"))?;
        }
        self.dialect = match self.preset {
            Some(Preset::AuditTrigger) => Dialect::Hstore,
            Some(Preset::PaperTrail) => Dialect::PaperTrail { is_serialized },
            Some(Preset::Audited) => Dialect::Audited,
            _ => Dialect::Plain,
        };
        for (field, rule) in &self.rules.0 {
            if let Rule::Constant(value) = rule {
                fields[*field] = read_owned(*field, &Cell::Untyped(value))
                    .with_context(|| format!("--set {}", field.name()))?;
            }
        }
        Ok(fields)
    }

    fn take<'r>(&self, fields: &mut Fields<'r>, field: Field) -> Result<Cow<'r, str>> {
        let name = field.name();
        fields[field].take().with_context(|| match self.layout.has(field) {
            true => format!("{name} is empty"),
            false => format!(
                "there is no column for {name}\n\
                 Name one with --map {name}=COLUMN, or \
                 give --set {name}=VALUE."
            ),
        })
    }

    fn read_op(&self, fields: &mut Fields) -> Result<Op> {
        let given = self.take(fields, Field::Op)?;
        let own = self
            .options
            .op
            .iter()
            .find(|(spelling, _)| spelling.to_lowercase() == given.trim().to_lowercase());
        let Some(op) = own.map(|(_, op)| *op).or_else(|| ledger::import::op(given.as_bytes()))
        else {
            bail!(
                "unknown op {}\n\
                 Say what it means with --op SPELLING=insert, \
                 update, delete, truncate or event.",
                excerpt(&given)
            )
        };
        if op == Op::Event && own.is_some() {
            fields[Field::Action].get_or_insert(given);
        }
        fields[Field::Op] = Some(op.name().into());
        Ok(op)
    }

    fn gather(&mut self, record: &Record, fields: &mut Fields) -> Result<()> {
        const MOST_LISTED: usize = 50;
        let Some(gatherer) = self.rules.gatherer() else {
            let is_read_in_part =
                |index| self.layout.columns.iter().any(|column| column.1 == index);
            for &index in &self.layout.rest {
                let (name, cell) = &record[index];
                let name = if name.is_empty() { "a column without a name" } else { name };
                if !matches!(cell, Cell::Null)
                    && self.unused.len() < MOST_LISTED
                    && !self.unused.contains_key(name)
                {
                    self.unused.insert(name.into(), is_read_in_part(index));
                }
            }
            return Ok(());
        };
        let column = |name| self.table.find(name).filter(|_| gatherer != Field::Metadata);
        let rest = self.layout.rest.iter().map(|&index| &record[index]);
        let mut members = Vec::new();
        for (name, cell) in
            rest.filter(|(name, cell)| !name.is_empty() || !matches!(cell, Cell::Null))
        {
            let json = match cell {
                Cell::Null => Cow::Borrowed("null"),
                Cell::Json(json) => Cow::Borrowed(*json),
                Cell::Untyped(text) => column(name)
                    .map_or(Ok(record::quoted(text)), |own| own.json_of(text, self.is_mysql))?
                    .into(),
            };
            members.push((column(name).map_or(&**name, |own| &own.name), json));
        }
        fields[gatherer] = Some(record::object(members).into());
        Ok(())
    }
}

/// The server would refuse these without saying where they are.
fn require_valid(field: Field, text: &str) -> Result<()> {
    let is_rounded = || {
        let (digits, exponent) =
            text.split_once("E+").or(text.split_once("e+")).unwrap_or_default();
        digits.replace(',', ".").parse::<f64>().is_ok() && exponent.parse::<u8>().is_ok()
    };
    match field {
        Field::Ip => {
            let inet = values::from_text(Kind::Inet, text)
                .filter(|inet| usize::from(inet[0]) <= 8 * (inet.len() - 1));
            ensure!(inet.is_some(), "{} is not an IP address", excerpt(text));
        }
        Field::Xid => {
            ensure!(text.parse::<u64>().is_ok(), "{} is not a transaction number", excerpt(text))
        }
        _ if field.is_json() => record::require_storable(text)?,
        Field::Reason => {}
        _ => ensure!(
            !is_rounded(),
            "{} has been rounded by a spreadsheet\nExport the column as text.",
            excerpt(text)
        ),
    }
    Ok(())
}
