//! What reading a model had to leave out, or cannot.

use crate::error::{Error, Place, Result};
use crate::exchange::section::mm;
use crate::shape::Point;

#[derive(Clone, Default)]
pub(super) struct Notes {
    /// What changes the field a little, each with its size.
    pub approximations: Vec<String>,
    /// How the model was understood.
    pub remarks: Vec<String>,
    /// What no machine file can hold, each with its cure.
    pub obstacles: Vec<(String, &'static str)>,
}

impl Notes {
    pub fn approximation(&mut self, text: impl Into<String>) {
        add(&mut self.approximations, text.into());
    }

    pub fn remark(&mut self, text: impl Into<String>) {
        add(&mut self.remarks, text.into());
    }

    pub fn obstacle(&mut self, problem: impl Into<String>, cure: &'static str) {
        // One of a kind says enough.
        if self.obstacles.iter().all(|(_, known)| *known != cure) {
            self.obstacles.push((problem.into(), cure));
        }
    }

    pub fn refuse_obstacles(&self, place: &Place) -> Result<()> {
        self.obstacles.first().map_or(Ok(()), |(problem, cure)| Err(Error::input(place.clone(), problem, *cure)))
    }
}

fn add(list: &mut Vec<String>, text: String) {
    if !list.contains(&text) {
        list.push(text);
    }
}

/// A point of the model, for messages.
pub(super) fn spot(point: Point) -> String {
    let [x, y] = [point.re, point.im].map(|metres| mm((metres * 1e6).round() / 1e6));
    format!("({x}, {y}) mm")
}
