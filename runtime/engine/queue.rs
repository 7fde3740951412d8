//! Compiles on a second thread, so that a run need not wait.

use std::collections::VecDeque;
use std::num::NonZero;
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, OnceLock, PoisonError};
use std::thread;
use std::time::Duration;

use brainprism_os::clock::Instant;

use super::compiled::{Compiled, Job};
use super::library::Library;

use crate::compiler::backend::Context;
use crate::program::RegionId;

/// What came of a job: code, nothing if there was nothing to gain, or why there can be none.
pub(super) type Product = Result<Option<Arc<Compiled>>, String>;

/// The jobs of one run. Its thread starts with the first, and ends with the run.
pub(super) struct Queue(Arc<Shared>);

struct Shared {
    lists: Mutex<Lists>,
    has_jobs: Condvar,
    has_products: AtomicBool,
}

#[derive(Default)]
struct Lists {
    jobs: VecDeque<Job>,
    products: Vec<(Job, thread::Result<Product>)>,
    is_closed: bool,
    busy: Duration,
}

impl Queue {
    /// Nothing unless there is a second core, and a thread to be had. Each product asks `context`
    /// for a safepoint.
    pub fn start(library: Arc<Library>, context: Arc<Context>) -> Option<Self> {
        static CORES: OnceLock<usize> = OnceLock::new();
        let cores = CORES.get_or_init(|| thread::available_parallelism().map_or(1, NonZero::get));
        let shared = Arc::new(Shared {
            lists: Mutex::default(),
            has_jobs: Condvar::new(),
            has_products: false.into(),
        });
        let (builder, theirs) =
            (thread::Builder::new().name("brainprism-jit".into()), shared.clone());
        (*cores > 1).then(|| builder.spawn(move || theirs.serve(&library, &context)))?.ok()?;
        Some(Self(shared))
    }

    pub fn push(&self, job: Job) {
        self.0.lists().jobs.push_back(job);
        self.0.has_jobs.notify_one();
    }

    /// Takes back the job for a region, unless it has been begun.
    pub fn withdraw(&self, id: RegionId) -> Option<Job> {
        let jobs = &mut self.0.lists().jobs;
        jobs.remove(jobs.iter().position(|job| job.task.id == Some(id))?)
    }

    /// How long the jobs that are done took.
    pub fn busy(&self) -> Duration {
        self.0.lists().busy
    }

    #[inline]
    pub fn has_products(&self) -> bool {
        self.0.has_products.load(Relaxed)
    }

    /// The jobs that are done. A panic in the compiler goes on from here.
    pub fn take_products(&self) -> impl Iterator<Item = (Job, Product)> + use<> {
        let mut lists = self.0.lists();
        self.0.has_products.store(false, Relaxed);
        let products = std::mem::take(&mut lists.products).into_iter();
        products.map(|(job, product)| (job, product.unwrap_or_else(|it| panic::resume_unwind(it))))
    }
}

impl Drop for Queue {
    fn drop(&mut self) {
        self.0.lists().is_closed = true;
        self.0.has_jobs.notify_one();
    }
}

impl Shared {
    fn lists(&self) -> MutexGuard<'_, Lists> {
        self.lists.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn serve(&self, library: &Library, context: &Context) {
        while let Some(job) = self.next_job() {
            let start = Instant::now();
            let product = panic::catch_unwind(AssertUnwindSafe(|| library.compile(&job)));
            let mut lists = self.lists();
            lists.busy += start.elapsed();
            lists.products.push((job, product));
            self.has_products.store(true, Relaxed);
            context.request_safepoint();
        }
    }

    fn next_job(&self) -> Option<Job> {
        let waited =
            self.has_jobs.wait_while(self.lists(), |it| it.jobs.is_empty() && !it.is_closed);
        let mut lists = waited.unwrap_or_else(PoisonError::into_inner);
        if lists.is_closed { None } else { lists.jobs.pop_front() }
    }
}
