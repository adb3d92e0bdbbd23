//! The two finite-element solvers, through the scripts in `benches/peers`.

use std::process::{Command, Stdio};

/// One mesh or accuracy. The errors are the largest at the reference points under load, as shares.
#[derive(Clone, serde::Deserialize)]
pub struct Rung {
    pub unknowns: usize,
    pub seconds: f64,
    pub torque_error: f64,
    pub flux_error: f64,
    pub adequate: bool,
}

pub struct Peer {
    pub name: &'static str,
    script: &'static str,
}

pub const FEMM: Peer = Peer { name: "FEMM", script: "benches.peers.femm_peer" };
pub const NGSOLVE: Peer = Peer { name: "NGSolve", script: "benches.peers.ngsolve_peer" };

impl Peer {
    /// Its meshes until one is adequate, or `all` of them. None if it is absent, which it says itself.
    pub fn climb(&self, machine: &str, all: bool) -> Vec<Rung> {
        let mut command = Command::new("python3");
        command.args(["-m", self.script, machine, env!("CARGO_BIN_EXE_fluxgap")]).args(all.then_some("--all"));
        match command.env("OPENBLAS_NUM_THREADS", "1").stderr(Stdio::inherit()).output() {
            Ok(done) if done.status.success() => {
                serde_json::from_slice(&done.stdout).expect("the peer prints its rungs")
            }
            outcome => {
                eprintln!("{} is left out: python3 gave {:?}", self.name, outcome.map(|done| done.status.code()));
                Vec::new()
            }
        }
    }
}

pub fn fastest<'a>(rungs: impl Iterator<Item = &'a Rung>) -> Option<&'a Rung> {
    rungs.min_by(|a, b| a.seconds.total_cmp(&b.seconds))
}
