//! The scripts that run a job folder under Slurm or GNU parallel.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::folder::Folder;
use crate::support::files::{self, FileError, InFile};
use crate::support::limits::Bytes;

pub const SLURM_SCRIPT: &str = "slurm.sbatch";
pub const PARALLEL_SCRIPT: &str = "parallel.sh";

/// Slurm's default MaxArraySize is 1001. With more jobs, task t runs jobs t, t + 1000, and so on.
const MAX_TASKS: usize = 1000;

/// A path as one word of a shell command.
fn quoted(path: &Path) -> Result<String, FileError> {
    let text = path.to_str().ok_or("a script cannot name a path that is not UTF-8").in_file(path)?;
    Ok(shlex::try_quote(text).in_file(path)?.into_owned())
}

/// Where the two scripts went. A script that the user has edited stays, and the new one goes beside it.
pub struct Scripts {
    pub slurm: PathBuf,
    pub parallel: PathBuf,
}

/// Writes the scripts that have `program` run the jobs of `folder` into the folder `into`.
pub fn write(folder: &Folder, program: &Path, memory: Bytes, into: &Path) -> Result<Scripts, FileError> {
    let place = std::path::absolute(&folder.path).in_file(&folder.path)?;
    // Paths stay out of the #SBATCH lines and of parallel's template, which have quoting of their own.
    let settings = format!(
        "# Set KAPPASAT or KAPPASAT_DIR if the program or this folder has another path where the jobs run.\n\
         [ -n \"${{KAPPASAT:-}}\" ] || KAPPASAT={}\n\
         [ -n \"${{KAPPASAT_DIR:-}}\" ] || KAPPASAT_DIR={}\n",
        quoted(program)?,
        quoted(&place)?,
    );
    let work = "\"$KAPPASAT\" work \"$KAPPASAT_DIR\"";
    let megabytes = (memory.0 / 1048576.0).ceil();
    let (jobs, tasks) = (folder.jobs, folder.jobs.min(MAX_TASKS));
    let slurm = format!(
        "#!/bin/sh\n\
         #SBATCH --job-name=kappasat\n\
         #SBATCH --array=0-{last}\n\
         #SBATCH --cpus-per-task=1\n\
         #SBATCH --output=kappasat-%A.log\n\
         #SBATCH --open-mode=append\n\
         # Give sbatch your cluster's own options, such as --time, --mem and --cpus-per-task.\n\
         set -eu\n\
         {settings}\
         # Slurm counts memory in megabytes, and 0 sets no limit.\n\
         threads=${{SLURM_CPUS_PER_TASK:-1}}\n\
         per_node=${{SLURM_MEM_PER_NODE:-0}}\n\
         memory=$((${{SLURM_MEM_PER_CPU:-0}} * threads))\n\
         if [ \"$per_node\" -gt 0 ] && [ \"$memory\" -gt 0 ] && [ \"$per_node\" -ne \"$memory\" ]; then\n    \
             # An enclosing allocation may have left either behind, and only the smaller is safe.\n    \
             [ \"$memory\" -lt \"$per_node\" ] || memory=$per_node\n    \
             echo \"warning: SLURM_MEM_PER_NODE and SLURM_MEM_PER_CPU disagree; using the smaller, ${{memory}}M\" >&2\n\
         fi\n\
         [ \"$memory\" -gt 0 ] || memory=$per_node\n\
         [ \"$memory\" -gt 0 ] || memory={megabytes}\n\
         mkdir -p \"$KAPPASAT_DIR/logs\"\n\
         job=$SLURM_ARRAY_TASK_ID\n\
         while [ \"$job\" -lt {jobs} ]; do\n    \
             log=$KAPPASAT_DIR/logs/job-$job.log\n    \
             {work} --memory \"${{memory}}M\" --threads \"$threads\" --job \"$job\" >>\"$log\" 2>&1 || {{\n        \
                 status=$?\n        \
                 printf 'job %s ended with status %s; see %s\\n' \"$job\" \"$status\" \"$log\" >&2\n        \
                 exit \"$status\"\n    \
             }}\n    \
             job=$((job + {tasks}))\n\
         done\n",
        last = tasks - 1,
    );
    let parallel = format!(
        "#!/bin/sh\n\
         # Arguments go to GNU parallel, as in: sh {PARALLEL_SCRIPT} -j 8\n\
         set -eu\n\
         {settings}\
         export KAPPASAT KAPPASAT_DIR\n\
         # shellcheck disable=SC2016\n\
         seq 0 {last} | parallel --env KAPPASAT --env KAPPASAT_DIR \"$@\" '{work} --memory {megabytes}M --job {{}}'\n",
        last = jobs - 1,
    );
    Ok(Scripts {
        slurm: files::write_generated(&into.join(SLURM_SCRIPT), &slurm, ["#", ""])?,
        parallel: files::write_generated(&into.join(PARALLEL_SCRIPT), &parallel, ["#", ""])?,
    })
}

/// The first Slurm script in the folder that runs its jobs, whether or not it was edited.
fn slurm_script(folder: &Path) -> PathBuf {
    let usual = folder.join(SLURM_SCRIPT);
    let mut scripts = (1..).map(|copy| files::numbered(&usual, copy)).take_while(|script| script.is_file());
    let ours =
        scripts.find(|script| files::read_text(script).is_ok_and(|text| text.contains("KAPPASAT_DIR")));
    ours.unwrap_or(usual)
}

/// The command that has Slurm run `jobs` of the folder at `path` again.
pub fn resubmission(path: &Path, jobs: &[usize]) -> Result<String, FileError> {
    let tasks: Vec<usize> =
        jobs.iter().map(|job| job % MAX_TASKS).collect::<BTreeSet<_>>().into_iter().collect();
    let ranges = crate::runs::runs(&tasks, "-", 2);
    Ok(format!("sbatch --array={} {}", ranges.join(","), quoted(&slurm_script(path))?))
}

#[cfg(test)]
mod tests {
    #[test]
    fn jobs_beyond_the_array_limit_share_a_task() {
        let command = super::resubmission("my jobs".as_ref(), &[2, 3, 7, 1004, 1007]).unwrap();
        assert_eq!(command, "sbatch --array=2-4,7 'my jobs/slurm.sbatch'");
    }
}
