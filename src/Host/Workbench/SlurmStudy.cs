using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Text.Json;
using CrWorkbench.Host.Simulation;
using CrWorkbench.Host.Storage;

namespace CrWorkbench.Host;

/// <summary>What was sent to Slurm. The jobs' ids are null when nothing was sent.</summary>
internal sealed record Submission(string Folder, IReadOnlyList<int> Shards, string? ArrayJob, string? MergeJob);

/// <summary>A study's folder on a cluster: its copy of the study, the two job scripts, the parts and the logs.</summary>
internal sealed class SlurmStudy(string folder, WorkbenchOptions options, OutputFile output)
{
    private readonly string root = Path.GetFullPath(folder);

    private string RecordFile => Path.Combine(root, "submission.json");

    /// <summary>A word as a POSIX shell reads it back, whatever it holds.</summary>
    public static string Quote(string word) => $"'{word.Replace("'", "'\\''", StringComparison.Ordinal)}'";

    /// <summary>Writes the folder and, unless it is a dry run, sends a job array and a merge that waits for it.</summary>
    public Submission Submit(string studyFile, StudyOutline study, int shards, int threads, string[] sbatch, bool dryRun)
    {
        if (File.Exists(RecordFile))
        {
            throw new InputException(
                $"A study has already been submitted from '{folder}'. "
                    + "Add --resubmit to run what is missing, or choose another --dir."
            );
        }

        if (shards < 1 || shards > study.Replicates)
        {
            throw new InputException($"--shards must lie between 1 and the number of replicates, {study.Replicates}.");
        }

        Directory.CreateDirectory(root);
        output.Write(Path.Combine(root, "study.json"), writer => writer.Write(WithName(studyFile, study.Name)));
        var crw = string.Join(' ', Launcher().Select(Quote));
        var plugins = string.Concat(options.PluginFolders.Select(plugin => $" --plugins {Quote(Path.GetFullPath(plugin))}"));
        var project = options.Saves ? $"--project {Quote(Path.GetFullPath(options.Project))}" : "--no-save";
        WriteScript(
            "task.sh",
            string.Create(
                CultureInfo.InvariantCulture,
                $"exec {crw} study run study.json --replicates {study.Replicates} --seed {study.Seed} --threads {threads}"
                    + $"{plugins} --shard \"$SLURM_ARRAY_TASK_ID/{shards}\" --out \"part-$SLURM_ARRAY_TASK_ID.json\""
            )
        );

        // A merge that cannot store the study ends with an error, but still prints it.
        WriteScript(
            "merge.sh",
            $"""
            {crw} study merge part-*.json {project} --json > result.tmp
            code=$?
            if [ -s result.tmp ] && [ $code -le 2 ]; then mv result.tmp result.json; else rm -f result.tmp; fi
            exit $code
            """
        );
        int[] all = [.. Enumerable.Range(1, shards)];
        var record = new Record(shards, threads, sbatch, [], null, null);
        return dryRun ? new Submission(root, all, null, null) : Send(all, record, []);
    }

    /// <summary>Sends the shards that are neither finished nor still in the queue, and a new merge.</summary>
    public Submission Resubmit(string[] sbatch)
    {
        var (record, changes) = (ReadRecord(), new SbatchOptions(sbatch));
        string[] onCluster = record.Cluster is null ? [] : [$"--clusters={record.Cluster}"];

        // Without --all, jobs in hidden partitions would look lost, and be run twice.
        var queue = Run("squeue", [.. onCluster, "--all", "--noheader", "--array", "--me", "--format=%F %K"])
            .Split('\n')
            .Select(line => line.Trim().Split(' '))
            .ToList();
        var waiting = queue.Where(job => job.Length == 2 && record.ArrayJobs.Contains(job[0])).ToList();
        int[] missing =
        [
            .. Enumerable
                .Range(1, record.Shards)
                .Where(shard => !IsFinished(shard) && !waiting.Exists(job => job[1] == $"{shard}")),
        ];
        var mergeWaits = queue.Exists(job => job[0] == record.MergeJob);
        if (missing.Length == 0 && (mergeWaits || File.Exists(Path.Combine(root, "result.json"))))
        {
            return new Submission(root, [], null, null);
        }

        // Jobs can wait only for jobs of their own cluster, and each cluster counts its own ids.
        if (changes.Clusters is { } clusters && !clusters.Split(',').Contains(record.Cluster))
        {
            record = waiting.Count == 0
                ? record with { Cluster = null, ArrayJobs = [] }
                : throw new InputException($"Tasks are still queued, so the study cannot move to {clusters}. Cancel them first.");
        }

        // The earlier merge would run before the new tasks end.
        if (mergeWaits)
        {
            Run("scancel", [.. onCluster, record.MergeJob!]);
        }

        record = record with { Sbatch = new SbatchOptions(record.Sbatch).With(changes).Words, MergeJob = null };
        return Send(missing, record, [.. waiting.Select(job => job[0]).Distinct()]);
    }

    private static IEnumerable<string> Launcher() =>
        Environment.ProcessPath is { } process && Path.GetFileNameWithoutExtension(process) == "crw"
            ? [process]
            : [Path.Join(Installation.DotnetRoot, "dotnet"), typeof(SlurmStudy).Assembly.Location];

    // A study without a name takes its file's, which the copy does not share.
    private static string WithName(string studyFile, string name)
    {
        var json = JsonElement.Parse(File.ReadAllText(studyFile), StudyFile.Leniency);
        var fields = new OrderedDictionary<string, object?>(
            json.EnumerateObject().Select(field => KeyValuePair.Create(field.Name, (object?)field.Value))
        );
        fields["name"] = name;
        return Json.Printed(fields);
    }

    private static string Run(string program, IEnumerable<string> arguments)
    {
        try
        {
            var start = new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true };

            // This would make an array of the merge.
            start.Environment.Remove("SBATCH_ARRAY_INX");
            using var process = Process.Start(start)!;
            var errors = process.StandardError.ReadToEndAsync();
            var answer = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            return process.ExitCode == 0 ? answer.Trim() : throw new InputException($"{program} refused: {errors.Result.Trim()}");
        }
        catch (Win32Exception error)
        {
            throw new InputException(
                $"Cannot run {program}. Submit from a login node of the cluster, or add --dry-run to write the scripts only.",
                error
            );
        }
    }

    private bool IsFinished(int shard) =>
        Path.Combine(root, $"part-{shard}.json") is var file && File.Exists(file) && StudyPartFile.ReadFile(file).IsComplete;

    private Record ReadRecord()
    {
        var json = File.Exists(RecordFile)
            ? JsonElement.Parse(File.ReadAllText(RecordFile))
            : throw new InputException(
                $"Nothing has been submitted from '{folder}'. Leave out --resubmit, or name the folder with --dir."
            );
        var sbatch = new SbatchOptions(json.Items("sbatch", word => $"{word}"));
        return new Record(
            (int)json.Real("shards"),
            (int)json.Real("threads"),
            sbatch.Words,
            [.. json.Items("arrayJobs", job => $"{job}")],
            json.Optional("mergeJob")?.GetString(),
            json.Optional("cluster")?.GetString() ?? sbatch.Clusters
        );
    }

    // Many clusters pass none of the user's environment to a job, so the script says where .NET and the user's plugins are.
    private void WriteScript(string name, string command)
    {
        List<string> lines = ["#!/bin/sh", $"export CRW_HOME={Quote(Installation.UserFolder)}"];
        if (Installation.DotnetRoot is { } dotnet)
        {
            lines.Add($"export DOTNET_ROOT={Quote(dotnet)}");
        }

        lines.AddRange($"cd {Quote(root)} || exit 1", command, "");
        output.Write(Path.Combine(root, name), writer => writer.Write(string.Join('\n', lines)));
    }

    private Submission Send(int[] shards, Record record, List<string> waitFor)
    {
        var sbatch = new SbatchOptions(record.Sbatch);

        // sbatch answers "ID", or "ID;CLUSTER" when it was given clusters to choose from.
        string Batch(string script, string[] flags)
        {
            string[] words = ["--parsable", $"--chdir={root}", .. sbatch.ForJobOn(record.Cluster), .. flags];
            var answer = Run("sbatch", [.. words, Path.Combine(root, script)]).Split('\n')[^1].Split(';');
            record = record with { Cluster = answer.ElementAtOrDefault(1) ?? record.Cluster };
            return answer[0];
        }

        void Remember() => OutputFile.Update(RecordFile, Json.Printed(record));

        string? array = null;
        if (shards.Length > 0)
        {
            var indices = shards.Length == record.Shards ? $"1-{record.Shards}" : string.Join(',', shards);
            array = Batch(
                "task.sh",
                [
                    "--job-name=crw-study",
                    sbatch.Throttle is { } most ? $"--array={indices}%{most}" : $"--array={indices}",
                    $"--cpus-per-task={record.Threads}",
                    "--output=task-%a.log",
                    "--open-mode=append",
                ]
            );
            record = record with { ArrayJobs = [.. record.ArrayJobs, array] };
            waitFor.Add(array);
            Remember();
        }

        // After any outcome, so that a lost task is named in merge.log instead of leaving the merge pending for ever.
        string[] dependency = waitFor.Count > 0 ? [$"--dependency=afterany:{string.Join(':', waitFor)}"] : [];
        var merge = Batch("merge.sh", ["--job-name=crw-merge", "--output=merge.log", .. dependency]);
        record = record with { MergeJob = merge };
        Remember();
        return new Submission(root, shards, array, record.MergeJob);
    }

    private sealed record Record(int Shards, int Threads, string[] Sbatch, string[] ArrayJobs, string? MergeJob, string? Cluster);
}
