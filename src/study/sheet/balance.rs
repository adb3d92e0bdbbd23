//! The losses and the flow of power at the operating point.

use super::gather::Sheet;
use super::load::currents;
use crate::layout::Part;
use crate::study::losses::{self, Losses, Power, Terms};

impl Sheet {
    /// The harmonics of the current count too.
    pub(super) fn copper_loss(&self) -> f64 {
        let phase = &currents(&self.machine, &self.operation)[0];
        let rms = phase.harmonics.iter().map(|harmonic| harmonic.norm_sqr() / 2.0).sum::<f64>().sqrt();
        self.coils.loss(&self.machine, rms)
    }

    pub(super) fn circulating_loss(&self) -> Option<f64> {
        Some(self.coils.loss(&self.machine, self.load.as_ref()?.circulating_current?))
    }

    pub(super) fn magnet_loss(&self) -> Option<f64> {
        let loss = self.load.as_ref()?.eddies.magnets.loss * self.operation.speed.powi(2);
        losses::has_conducting_magnets(&self.machine).then_some(loss)
    }

    pub(super) fn proximity_loss(&self) -> Option<f64> {
        let loss = self.load.as_ref()?.eddies.wires.loss * self.operation.speed.powi(2);
        self.machine.winding.copper.wire.map(|_| loss)
    }

    /// The sum of what `pick` takes from each part, if it takes anything.
    pub(super) fn iron_loss(&self, pick: impl Fn(Part, Terms) -> Option<f64>) -> Option<f64> {
        let picked = self.load.as_ref()?.iron_losses.iter().filter_map(|&(part, terms)| pick(part, terms));
        Some(self.machine.allowances.build_factor * picked.reduce(|a, b| a + b)?)
    }

    pub(super) fn iron_loss_in(&self, wanted: Part) -> Option<f64> {
        self.iron_loss(|part, terms| (part == wanted).then(|| terms.total()))
    }

    pub(super) fn losses(&self) -> Losses {
        Losses {
            copper: self.copper_loss(),
            circulating: self.circulating_loss().unwrap_or(0.0),
            proximity: self.proximity_loss().unwrap_or(0.0),
            iron: self.iron_loss(|_, terms| Some(terms.total())).unwrap_or(0.0),
            magnet: self.magnet_loss().unwrap_or(0.0),
            mechanical: losses::mechanical(&self.machine, self.operation.speed),
        }
    }

    pub(super) fn power(&self) -> Option<Power> {
        Some(self.losses().power(self.torque()? * self.operation.speed))
    }

    pub(super) fn efficiency(&self) -> Option<f64> {
        self.power().filter(|_| self.operation.current > 0.0).map(Power::efficiency)
    }
}
