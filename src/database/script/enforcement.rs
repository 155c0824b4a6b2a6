//! Constraints that the server does not vouch for: `NOT VALID`, `NOT ENFORCED`, `NOCHECK`, `NOVALIDATE` and `DISABLE`.
//!
//! Its rows may break such a constraint, though those of the script do not. So it must not shorten the SQL.

use super::ScriptTable;
use super::lexer::Lexer;
use super::names::same;
use crate::algebra::Name;
use crate::diagnostic::Result;

#[derive(Clone, Copy, PartialEq)]
pub enum Enforcement {
    Checked,
    Unchecked,
}

/// What a constraint has added to its table.
pub enum Rule {
    Primary,
    Unique(Vec<usize>),
    /// Its position among the table's references.
    Foreign(usize),
    NeverHolds {
        column: usize,
        character: char,
    },
    Other,
}

pub struct Declared {
    pub name: Option<Name>,
    pub rule: Rule,
    pub enforcement: Enforcement,
}

/// Takes the words that make a constraint unchecked, if they come next.
pub fn eat_unchecked(lexer: &mut Lexer) -> Result<bool> {
    Ok(lexer.eat("NOT VALID")? || lexer.eat("NOT ENFORCED")? || lexer.eat("NOVALIDATE")? || lexer.eat("DISABLE")?)
}

/// Reads the rest of a table's constraint.
pub fn read_enforcement(lexer: &mut Lexer) -> Result<Enforcement> {
    let mut enforcement = Enforcement::Checked;
    while !lexer.at_item_end() {
        if eat_unchecked(lexer)? || lexer.eat("NOT FOR REPLICATION")? {
            enforcement = Enforcement::Unchecked;
        } else {
            lexer.skip_within_statement()?;
        }
    }
    Ok(enforcement)
}

impl ScriptTable {
    /// Reads the names after `NOCHECK CONSTRAINT` and its like, or `ALL`.
    pub(super) fn enforce_listed(&mut self, lexer: &mut Lexer, enforcement: Enforcement) -> Result<()> {
        if lexer.eat("ALL")? {
            for declared in &mut self.declared {
                if matches!(declared.rule, Rule::Foreign(_) | Rule::NeverHolds { .. }) {
                    declared.enforcement = enforcement;
                }
            }
            return Ok(());
        }
        loop {
            let name = lexer.name()?;
            if !self.enforce(&name, enforcement) && enforcement == Enforcement::Unchecked {
                // The server has made up this name, for any of the constraints that have none here.
                for declared in &mut self.declared {
                    if declared.name.is_none() && !matches!(declared.rule, Rule::Primary) {
                        declared.enforcement = enforcement;
                    }
                }
            }
            let mut ahead = lexer.clone();
            if !ahead.eat_symbol(',')? || ahead.is_any("ADD ALTER DROP VALIDATE ENABLE DISABLE") {
                return Ok(());
            }
            *lexer = ahead;
        }
    }

    /// Gives whether the table has a constraint of this name.
    pub(super) fn enforce(&mut self, name: &Name, enforcement: Enforcement) -> bool {
        let mut is_known = false;
        for declared in &mut self.declared {
            if declared.name.as_ref().is_some_and(|own| same(own, name)) {
                declared.enforcement = enforcement;
                is_known = true;
            }
        }
        is_known
    }

    /// Takes back what the unchecked constraints have added. A foreign key stays, as one that is not trusted.
    pub(super) fn withdraw_unchecked(&mut self) {
        for declared in std::mem::take(&mut self.declared) {
            if declared.enforcement == Enforcement::Checked {
                continue;
            }
            match declared.rule {
                Rule::Primary => {
                    for column in self.table.primary_key.take().unwrap_or_default() {
                        self.table.columns[column].nullable = true;
                    }
                }
                Rule::Unique(columns) => {
                    if let Some(at) = self.table.unique_keys.iter().position(|key| *key == columns) {
                        self.table.unique_keys.remove(at);
                    }
                }
                Rule::Foreign(at) => self.references[at].enforcement = Enforcement::Unchecked,
                Rule::NeverHolds { column, character } => {
                    self.table.columns[column].never_holds.retain(|&other| other != character);
                }
                Rule::Other => {}
            }
        }
    }
}
