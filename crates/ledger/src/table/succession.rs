//! A column that takes another's name takes over its options.

use super::change::Change;
use super::options::{Names, Options, Vacancy, is_default};
use super::secrets::is_built_on;

impl Options {
    /// Its entries have no tenant until the column is back.
    pub fn awaited_tenant(&self) -> Option<&String> {
        self.vacancies.iter().find(|(_, vacancy)| vacancy.is_tenant).map(|(name, _)| name)
    }

    /// Follows one command. Unless it `is_trusted`, no rename makes the log show more or less of a column.
    pub fn follow(&mut self, change: &Change, added: &Names, is_trusted: bool) {
        let waiting = std::mem::take(&mut self.vacancies).into_iter();
        self.vacancies = waiting
            .map(|(name, vacancy)| {
                (
                    name,
                    Vacancy {
                        holder: vacancy
                            .holder
                            .as_ref()
                            .and_then(|holder| change.name_after(holder))
                            .cloned(),
                        ..vacancy
                    },
                )
            })
            .collect();
        for name in change.renamed.keys().chain(&change.dropped) {
            let vacancy = self.vacancy_of(name);
            if !is_default(&vacancy) {
                self.vacancies.insert(
                    name.clone(),
                    Vacancy { holder: change.name_after(name).cloned(), ..vacancy },
                );
            }
        }
        self.rename_columns(&change.renamed);
        change.dropped.iter().for_each(|name| self.drop_column(name));
        for (former, name) in &change.renamed {
            // Columns that merely swap names keep their own options.
            let vacancy = self
                .vacancies
                .remove(name)
                .filter(|vacancy| vacancy.holder.is_none() || is_built_on(former, name));
            vacancy
                .filter(|vacancy| vacancy.holder.as_ref() != Some(name))
                .inspect(|vacancy| self.fill(name, vacancy, is_trusted));
        }
        for name in added {
            self.vacancies.remove(name).inspect(|vacancy| self.fill(name, vacancy, true));
        }
    }

    fn vacancy_of(&self, name: &String) -> Vacancy {
        Vacancy {
            is_tenant: self.tenant_column.as_ref() == Some(name),
            is_soft_delete: self.soft_delete.as_ref() == Some(name),
            is_parent: self.parent.as_ref() == Some(name),
            is_context: self.context_columns.contains(name),
            is_ignored: self.ignore.contains(name),
            is_included: self.include.contains(name),
            key: if self.key.contains(name) { self.key.clone() } else { Vec::new() },
            holder: None,
        }
    }

    fn fill(&mut self, name: &String, vacancy: &Vacancy, is_trusted: bool) {
        // Another column may have been chosen meanwhile.
        for (was, option) in [
            (vacancy.is_tenant, &mut self.tenant_column),
            (vacancy.is_soft_delete, &mut self.soft_delete),
            (vacancy.is_parent, &mut self.parent),
        ] {
            if was && (option.is_none() || *option == vacancy.holder) {
                *option = Some(name.clone());
            }
        }
        let is_key_free = self.key.is_empty()
            || vacancy.holder.as_ref().is_some_and(|holder| self.key.contains(holder));
        if !vacancy.key.is_empty()
            && is_key_free
            && !vacancy.key.iter().any(|other| self.vacancies.contains_key(other))
        {
            self.key.clone_from(&vacancy.key);
        }
        self.context_columns.extend(vacancy.is_context.then(|| name.clone()));
        self.ignore.extend((vacancy.is_ignored && is_trusted).then(|| name.clone()));
        if vacancy.is_included && is_trusted {
            self.include.insert(name.clone());
            self.left_out.take(name).map(|name| self.exclude.remove(&name));
        }
    }
}
