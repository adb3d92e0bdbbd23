//! How large a cell may be. Every rule is relative to a length of the machine itself.

/// Sizes as multiples of the length that each names.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rules {
    /// At an iron corner on a gap; of the nearest feature, which is at most the gap.
    pub face_corner: f64,
    /// At an iron corner far from any gap; of the nearest feature.
    pub inner_corner: f64,
    /// At a magnet's corner on a gap; of the nearest feature.
    pub magnet_corner: f64,
    /// At a magnet's corner far from any gap; of the nearest feature.
    pub magnet_base: f64,
    /// What a cell may gain in size; of its distance from a corner.
    pub growth: f64,
    /// Along a gap, where the corners of the other side leave their imprint; of the gap.
    pub face_width: f64,
    /// Away from a gap; of the gap.
    pub face_height: f64,
    /// What a cell may gain in size; of its depth below a gap.
    pub face_growth: f64,
    /// Anywhere, in radians and in ln r.
    pub largest: f64,
    /// Anywhere, along an arc; of a pole pitch, or of the body's own pitch if that is longer.
    pub pole_share: f64,
    /// Along a tooth, a tip or a yoke, where saturation sets in within about its thickness; of that thickness.
    pub along_strip: f64,
    /// Multiplies the sizes of a drawn body, which has rules of its own.
    pub drawn: f64,
    /// Replaces all of the above in the stator by this many equal cells each way in each region.
    pub uniform: Option<usize>,
}

impl Rules {
    /// The rules for a body at its site.
    ///
    /// Sizes that follow the gap leave an error in torque that grows with gap / radius, while the torque
    /// does not. So a wide gap, whose grid is cheap, gets a finer one.
    pub fn at(self, site: &Site) -> Self {
        const WIDE: f64 = 0.04;
        let detail = (0..2).filter_map(|side| site.detail(side)).fold(0.0, f64::max);
        self.scaled((WIDE / detail).powf(0.7).clamp(0.5, 1.0))
    }

    /// Multiplies every size by `factor`.
    pub fn scaled(self, factor: f64) -> Self {
        Self {
            face_corner: self.face_corner * factor,
            inner_corner: self.inner_corner * factor,
            magnet_corner: self.magnet_corner * factor,
            magnet_base: self.magnet_base * factor,
            growth: self.growth * factor,
            face_width: self.face_width * factor,
            face_height: self.face_height * factor,
            face_growth: self.face_growth * factor,
            largest: self.largest * factor.min(1.5),
            pole_share: self.pole_share * factor,
            along_strip: self.along_strip * factor,
            ..self
        }
    }
}

/// What a body's grid must know of the rest of the machine. Index 0 is the inner side.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Site {
    /// The thickness in ln r of the gap on each side that has one.
    pub gaps: [Option<f64>; 2],
    /// Whether no flux crosses each side, so that all of it is one node.
    pub closed: [bool; 2],
    pub pole_pitch: f64,
    pub slot_pitch: f64,
}

impl Site {
    /// The length over which the field on a face changes: the gap, unless the poles are finer still.
    pub fn detail(&self, side: usize) -> Option<f64> {
        self.gaps[side].map(|gap| gap.min(self.pole_pitch / 6.0))
    }
}
