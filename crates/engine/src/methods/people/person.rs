//! A person's record.

use serde::{Deserialize, Serialize};

use super::{PeopleError, VERSION, day_number, is_identifier};

/// A person's sex, as they give it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[allow(missing_docs, reason = "the names say it all")]
pub enum Sex {
    Female,
    Male,
    Other,
}

/// Who someone is. The optional texts are empty when they were not given.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Person {
    version: u32,
    /// Tells them from a person who was given the same code in another browser.
    pub id: String,
    /// What their recordings carry in place of a name.
    pub code: String,
    /// Their given name.
    pub name: String,
    /// Their surname or surnames.
    pub surname: String,
    /// In years, on `date`.
    pub age: u8,
    /// Their sex.
    pub sex: Sex,
    /// The day of the record, as `2026-03-09`.
    pub date: String,
    /// Optional.
    pub occupation: String,
    /// The reason for the visit; optional.
    pub reason: String,
    /// Optional.
    pub marital_status: String,
    /// Optional.
    pub education: String,
    /// The highest number of a deleted evaluation, which a printed report may still carry.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) retired: Option<u32>,
}

/// Whether two codes mean one person, however they were capitalised when typed.
pub fn same_code(a: &str, b: &str) -> bool {
    a.trim().eq_ignore_ascii_case(b.trim())
}

impl Person {
    /// The highest age.
    pub const OLDEST: u8 = 120;
    /// An archive's subject label holds no more.
    pub const LONGEST_CODE: usize = 32;

    /// A record that has yet to be filled in.
    pub fn new(id: String, code: String, date: String) -> Self {
        Self {
            version: VERSION,
            id,
            code,
            name: String::new(),
            surname: String::new(),
            age: 0,
            sex: Sex::Other,
            date,
            occupation: String::new(),
            reason: String::new(),
            marital_status: String::new(),
            education: String::new(),
            retired: None,
        }
    }

    /// Reads what [`Person::to_json`] wrote, in this release or an earlier one.
    pub fn from_json(json: &str) -> Result<Self, PeopleError> {
        let person: Self = super::versioned(json)?;
        person.check().or(Err(PeopleError::Damaged))?;
        Ok(person)
    }

    /// The record as it is stored.
    pub fn to_json(&self) -> String {
        super::to_json(self)
    }

    /// Whether it has all that a record needs.
    pub fn check(&self) -> Result<(), PeopleError> {
        let is_named = !self.name.trim().is_empty() && !self.surname.trim().is_empty();
        if !is_named || self.age > Self::OLDEST || !is_identifier(&self.id) {
            Err(PeopleError::Incomplete)
        } else if !is_identifier(&self.code) || self.code.len() > Self::LONGEST_CODE {
            Err(PeopleError::Code)
        } else {
            day_number(&self.date).map(drop).ok_or(PeopleError::Date)
        }
    }

    /// Name and surname.
    pub fn full_name(&self) -> String {
        format!("{} {}", self.name, self.surname)
    }

    /// Takes in the fields that someone changed from `before` to `after`, and keeps what others
    /// have changed meanwhile. False if that replaced another's change. The code never changes.
    pub fn edit(&mut self, before: &Self, after: &Self) -> bool {
        let mut clean = true;
        macro_rules! take {
            ($($field:ident),*) => {$(
                if after.$field != before.$field {
                    clean &= self.$field == before.$field || self.$field == after.$field;
                    self.$field.clone_from(&after.$field);
                }
            )*};
        }
        take!(
            name,
            surname,
            age,
            sex,
            date,
            occupation,
            reason,
            marital_status,
            education
        );
        clean
    }
}
