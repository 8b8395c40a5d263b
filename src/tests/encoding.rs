//! The jsonb that the extension writes and prints is the server's own.

#[pgrx::pg_schema]
mod tests {
    use crate::encode::literal;
    use crate::pg::field::Field;
    use crate::pg::input;
    use crate::pg::jsonb::JsonbBuf;
    use crate::pg::jsonb::print::{self, Numbers};
    use crate::pg::spi::Statement;
    use crate::pg::types::Type;
    use crate::pg::value::Value;
    use pgrx::prelude::*;

    #[pg_test]
    fn integers_are_the_servers_numerics() {
        for value in [0, 7, -7, 10_000, 12_345, 100_000_000, -100_000_001, i64::MAX, i64::MIN] {
            let written = JsonbBuf::write(|slot| slot.integer(value)).unwrap();
            assert_eq!(written.as_jsonb(), input::jsonb(value.to_string().as_bytes()).as_jsonb());
        }
    }

    #[pg_test]
    fn jsonb_prints_as_the_server_prints_it() {
        let wide: Vec<_> = (0..70).map(|n| format!("\"k{n}\": [{n}.50, \"x\", {{}}]")).collect();
        let wide = format!("{{{}}}", wide.join(","));
        for json in [
            "null",
            "-0.000120",
            "[0, 0.0, 120000, -9999.5]",
            "1e80",
            "1e-80",
            r#"["\"\\\n\u0001", [], true]"#,
            &wide,
        ] {
            let jsonb = input::jsonb(json.as_bytes());
            let mut printed = Vec::new();
            print::json(&mut printed, jsonb.root(), Numbers::AsStored);
            assert_eq!(print::length(jsonb.root()), printed.len(), "{json}");
            assert_eq!(
                String::from_utf8(printed).unwrap(),
                Field::Jsonb(jsonb.as_jsonb()).to_text()
            );
            assert_eq!(JsonbBuf::from(jsonb.root()).as_jsonb(), jsonb.as_jsonb());
        }
    }

    #[pg_test]
    fn values_are_the_bytes_of_to_jsonb_and_read_back() {
        Spi::run("CREATE TYPE pair AS (name text, tags int[])").unwrap();
        let values = [
            "'{{1,NULL},{3,4}}'::int[]",
            "'[0:1]={a,b}'::text[]",
            "'-0'::float8",
            "ROW('a\"b', '{1}')::pair",
            "'{null}'::jsonb[]",
        ];
        for value in values {
            Statement::new(
                &format!("SELECT v, to_jsonb(v) FROM (SELECT {value}) t (v)"),
                Vec::new(),
            )
            .read(&[], |row| {
                let data_type = Type::of(row.at(0).type_oid());
                let Ok((json, _)) = literal::to_json(row.get(0), &data_type) else {
                    panic!("{value} is small")
                };
                assert_eq!(json.as_jsonb(), row.at(1).jsonb(), "{value}");
                let Ok(Some(text)) = literal::from_value(row.get(0), &data_type) else {
                    panic!("{value} is not NULL")
                };
                assert_eq!(
                    Value::parse(&text, &data_type, row.at(0).memory()).output(&data_type),
                    row.at(0).output(&data_type)
                );
            });
        }
    }

    #[pg_test]
    fn drawing_and_nextval_share_one_count() {
        let drawn = Spi::get_one::<i64>("SELECT audit.record_event('first')").unwrap().unwrap();
        assert_eq!(Spi::get_one("SELECT nextval('audit.audit_log_seq')"), Ok(Some(drawn + 1)));
        assert_eq!(Spi::get_one("SELECT audit.record_event('second')"), Ok(Some(drawn + 2)));
    }
}
