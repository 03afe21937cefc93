//! A copy of unsaved work on disk, in case the program dies.
//!
//! Each window has NAME.ron, the copy, and NAME.lock, on which it holds a lock while it runs. A copy whose lock is free
//! was left by a window that died. The copy's first line is a comment with the plan's name and its own file.

use crate::app::state::{CopyLabel, Document, Orphan};
use crate::formats::{Error, file};
use crate::plan::Plan;
use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

/// Edits that follow one another this closely are written as one.
const GATHERING: Duration = Duration::from_millis(700);

/// A plan with a long series takes a second to write, so its edits are gathered for so many times as long.
const REST_PER_WRITE: u32 = 20;
const LONGEST_GATHERING: Duration = Duration::from_secs(30);

struct Order {
    /// `None` once there is nothing unsaved.
    work: Option<(Plan, CopyLabel)>,
    /// To be deleted once the work is safe.
    replaces: Option<Orphan>,
}

#[derive(Default)]
pub(crate) struct Recovery {
    folder: Option<PathBuf>,
    writer: Option<(Sender<Order>, JoinHandle<()>)>,
    /// The document's count of changes at the last order.
    followed: u64,
    /// Why the copy is not being kept.
    trouble: Arc<Mutex<Option<Error>>>,
}

impl Recovery {
    pub(crate) fn start(folder: Option<PathBuf>) -> Self {
        let mut recovery = Self { folder: folder.clone(), writer: None, followed: 0, trouble: Arc::default() };
        let (sender, orders) = channel();
        let trouble = Arc::clone(&recovery.trouble);
        let thread =
            folder.and_then(|folder| std::thread::Builder::new().spawn(move || keep(&folder, &orders, &trouble)).ok());
        recovery.writer = thread.map(|thread| (sender, thread));
        recovery
    }

    pub(crate) fn follow(&mut self, document: &Document) {
        if std::mem::replace(&mut self.followed, document.changes()) != document.changes() {
            self.order(Some(document), None);
        }
    }

    /// The document has been loaded from `orphan`.
    pub(crate) fn take_over(&mut self, orphan: Orphan, document: &Document) {
        self.order(Some(document), Some(orphan));
    }

    pub(crate) fn discard(&mut self) {
        self.order(None, None);
        self.finish();
    }

    /// Returns each failure once.
    pub(crate) fn trouble(&self) -> Option<Error> {
        self.trouble.lock().unwrap_or_else(PoisonError::into_inner).take()
    }

    fn order(&self, document: Option<&Document>, replaces: Option<Orphan>) {
        let unsaved = document.filter(|document| document.has_unsaved_work());
        let work = unsaved.map(|document| (document.plan().clone(), CopyLabel::new(document.name(), document.home())));
        if let Some((sender, _)) = &self.writer {
            _ = sender.send(Order { work, replaces });
        }
    }

    /// Waits until the last order has been carried out.
    fn finish(&mut self) {
        if let Some((sender, thread)) = self.writer.take() {
            drop(sender);
            _ = thread.join();
        }
    }

    pub(crate) fn orphan(&self) -> Option<Orphan> {
        let paths = fs::read_dir(self.folder.as_ref()?).ok()?.flatten().map(|entry| entry.path());
        paths.filter(|path| path.extension().is_some_and(|extension| extension == "ron")).find_map(|copy| {
            let lock = File::options().create(true).append(true).read(true).open(copy.with_extension("lock")).ok()?;
            lock.try_lock().ok()?;
            let first = BufReader::new(File::open(&copy).ok()?).lines().next()?.ok()?;
            let label = serde_json::from_str(first.trim_start_matches("//"))
                .unwrap_or_else(|_| CopyLabel::new("Untitled".into(), None));
            Some(Orphan { copy, label, lock })
        })
    }
}

impl Drop for Recovery {
    /// In a panic, this saves the edits of the last moment.
    fn drop(&mut self) {
        self.finish();
    }
}

fn keep(folder: &std::path::Path, orders: &Receiver<Order>, trouble: &Mutex<Option<Error>>) {
    let mut own: Option<Orphan> = None;
    let mut gathering = GATHERING;
    while let Ok(mut order) = orders.recv() {
        let deadline = Instant::now() + gathering;
        while let Some(next) =
            deadline.checked_duration_since(Instant::now()).and_then(|left| orders.recv_timeout(left).ok())
        {
            order = Order { replaces: next.replaces.or(order.replaces), ..next };
        }
        let started = Instant::now();
        let outcome = match order.work {
            Some((plan, label)) => write(folder, &mut own, &plan, label),
            None => {
                if let Some(copy) = own.take() {
                    copy.delete();
                }
                Ok(())
            }
        };
        gathering = (REST_PER_WRITE * started.elapsed()).clamp(GATHERING, LONGEST_GATHERING);
        if let Err(error) = outcome {
            *trouble.lock().unwrap_or_else(PoisonError::into_inner) = Some(error);
        } else if let Some(recovered) = order.replaces {
            recovered.delete();
        }
    }
}

fn write(folder: &std::path::Path, own: &mut Option<Orphan>, plan: &Plan, label: CopyLabel) -> Result<(), Error> {
    let first_line = serde_json::to_string(&label).unwrap_or_default();
    let claim = || -> std::io::Result<Orphan> {
        fs::create_dir_all(folder)?;
        let (lock, path) = tempfile::Builder::new().prefix("unsaved-").suffix(".lock").tempfile_in(folder)?.keep()?;
        lock.lock()?;
        Ok(Orphan { copy: path.with_extension("ron"), label, lock })
    };
    let claimed = own.take().map_or_else(claim, Ok).map_err(|error| Error::new(error).in_file(folder))?;
    file::write(&own.insert(claimed).copy, format!("//{first_line}\n{}", plan.to_ron()?).as_bytes())
}
