//! The models behind a data sheet. Cogging needs another grid than the torque under load does.
//!
//! Each depends on the operating point alone, so a figure is the same whichever others are asked for.

use super::need::Need;
use crate::error::Result;
use crate::layout::Layout;
use crate::machine::{Machine, Operation};
use crate::solver::{Model, Modeller, Trial};

/// What is not needed is `None`.
#[derive(Clone, Copy)]
pub(crate) struct Models<'m> {
    pub(super) machine: &'m Machine,
    pub(super) layout: &'m Layout,
    pub(super) idle: Option<&'m Model>,
    /// That of the operating point, which may have no current.
    pub(super) loaded: Option<&'m Model>,
}

impl<'m> From<&'m Model> for Models<'m> {
    fn from(model: &'m Model) -> Self {
        Self { machine: model.machine(), layout: model.layout(), idle: Some(model), loaded: Some(model) }
    }
}

pub(super) struct OwnModels<'a> {
    modeller: &'a Modeller,
    idle: Option<Model>,
    with_currents: Option<Model>,
}

impl<'a> OwnModels<'a> {
    pub fn new(modeller: &'a Modeller, operation: &Operation, needs: &[Need]) -> Result<Self> {
        let is_idle = |need: &Need| operation.current == 0.0 || matches!(need, Need::Cogging | Need::Idle);
        let build = |is_needed: bool, drive| {
            is_needed.then(|| modeller.serving(&Trial::for_data_sheet(modeller.machine(), &drive))).transpose()
        };
        let (idle, with_currents) = rayon::join(
            || build(needs.iter().any(is_idle), super::idle::drive()),
            || build(!needs.iter().all(is_idle), operation.drive()),
        );
        Ok(Self { modeller, idle: idle?, with_currents: with_currents? })
    }

    pub fn models(&self) -> Models<'_> {
        let (idle, loaded) = (self.idle.as_ref(), self.with_currents.as_ref().or(self.idle.as_ref()));
        Models { machine: self.modeller.machine(), layout: self.modeller.layout(), idle, loaded }
    }

    pub fn into_loaded(self) -> Option<Model> {
        self.with_currents.or(self.idle)
    }
}
