//! Several files of traffic as one series. Each is a matrix with a time, or a series itself.

use super::Source;
use super::error::ImportError;
use crate::formats::{Conventions, Draft, Error, Recorder, examples_of};
use crate::plan::{Measurements, Pair, Plan, Traffic};
use crate::units::{WrittenTime, Zone};
use std::collections::{BTreeSet, HashSet};
use std::sync::Arc;

/// Warnings that begin with the same so many letters say the same of different files.
const TELLING_LETTERS: usize = 30;

#[derive(Default)]
struct JoinedTraffic {
    recorder: Recorder,
    /// Each with its time. A demand that one lacks has no traffic then, so they wait until all demands are known.
    matrices: Vec<(String, Traffic)>,
    empty_files: Vec<String>,
    /// Of the first file that is a series.
    zone: Option<Zone>,
}

pub(super) fn read(sources: &[Source], conventions: Conventions, draft: &mut Draft) -> Result<(), Error> {
    let bare = Plan { traffic: Traffic::default(), measurements: Arc::<Measurements>::default(), ..draft.plan.clone() };
    let mut joined = JoinedTraffic { recorder: Recorder::of_several_files(), ..JoinedTraffic::default() };
    let mut said = HashSet::new();
    for source in sources {
        let mut alone = Draft::of(bare.clone());
        source.read_even_if_empty(&mut alone, conventions).map_err(|error| error.in_file(&source.path))?;
        let telling =
            |warning: &String| warning.chars().filter(|c| c.is_alphabetic()).take(TELLING_LETTERS).collect::<String>();
        draft.warnings.extend(alone.take_warnings().into_iter().filter(|warning| said.insert(telling(warning))));
        joined.add(source, alone).map_err(|cause| Error::new(cause).in_file(&source.path))?;
    }
    let in_first = |error: Error| error.in_file(&sources[0].path);
    joined.record_matrices().map_err(Error::new).map_err(in_first)?;
    if !joined.empty_files.is_empty() {
        draft
            .warnings
            .push(format!("A file without any traffic counts as a gap: {}.", examples_of(&joined.empty_files)));
    }
    let conventions = Conventions { zone: conventions.zone.or(joined.zone), ..conventions };
    joined.recorder.into_traffic(conventions, draft).map_err(in_first)
}

impl JoinedTraffic {
    fn add(&mut self, source: &Source, alone: Draft) -> Result<(), ImportError> {
        let name = source.file.file_stem().unwrap_or_default().to_string_lossy();
        let Some(series) = alone.plan.series() else {
            let stated = alone.time.filter(|time| WrittenTime::parse(time).is_some());
            let time = stated.or_else(|| WrittenTime::text_in_name(&name)).ok_or(ImportError::NoTime)?;
            if alone.plan.traffic.is_empty() {
                self.empty_files.push(name.into_owned());
            } else {
                self.matrices.push((time, alone.plan.traffic));
            }
            return Ok(());
        };
        self.zone.get_or_insert(alone.plan.measurements.zone);
        let labels: Vec<_> = series.times().iter().map(|time| self.recorder.label(&time.to_string(), 0)).collect();
        for (pair, samples) in series.tracks() {
            let track = self.recorder.demand(*pair);
            for (label, sample) in labels.iter().zip(samples.iter()) {
                self.recorder.push(track, *label, sample)?;
            }
        }
        Ok(())
    }

    fn record_matrices(&mut self) -> Result<(), ImportError> {
        let pairs: BTreeSet<Pair> =
            self.matrices.iter().flat_map(|(_, matrix)| matrix.iter()).map(|(pair, _)| pair).collect();
        if let [(time, _), others @ ..] = &self.matrices[..]
            && !others.is_empty()
            && others.iter().all(|(other, _)| other == time)
        {
            return Err(ImportError::OneTime { time: time.clone() });
        }
        for (time, matrix) in std::mem::take(&mut self.matrices) {
            let label = self.recorder.label(&time, 0);
            for &pair in &pairs {
                let track = self.recorder.demand(pair);
                self.recorder.push(track, label, Some(matrix.get(pair).0))?;
            }
        }
        Ok(())
    }
}
