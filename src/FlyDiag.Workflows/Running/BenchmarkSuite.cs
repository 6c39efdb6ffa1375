using FlyDiag.Configuration;
using FlyDiag.Input;
using FlyDiag.Measuring;
using FlyDiag.Measuring.Processes;
using FlyDiag.Results.Importing;
using FlyDiag.Results.Model;
using FlyDiag.Workflows.Projects;
using FlyDiag.Workflows.Revisions;
using FlyDiag.Workflows.Selection;

namespace FlyDiag.Workflows.Running;

/// <summary>Runs a BenchmarkDotNet project, and stores its results beside the sampler's.</summary>
internal static class BenchmarkSuite
{
    /// <summary>
    /// Returns the configured benchmark project. If the configuration has neither that nor any subject, returns
    /// FlyDiag.Bench's own suite if the checkout has it. Otherwise returns null.
    /// </summary>
    public static string? Find(UserProject project)
    {
        if (project.Config.Benchmarks is { } configured)
        {
            return configured;
        }

        if (project.Config.Subjects.Count > 0)
        {
            return null;
        }

        var ownSuite = OwnProject.BenchmarkSuite(project.Checkout.Root);
        return File.Exists(ownSuite) ? ownSuite : null;
    }

    /// <summary>Runs the suite in the checkout. The benchmarks that ran are stored even if others failed.</summary>
    public static async Task<(IReadOnlyList<Run> Stored, SubjectFailure? Failure)> RunAsync(
        string suite,
        IReadOnlyList<string> arguments,
        UserProject project,
        CancellationToken cancellation
    ) => await RunAsync(suite, arguments, project, await project.Revisions.CurrentAsync(cancellation), cancellation);

    /// <summary>Runs a commit's version of the suite, which is built in the cache.</summary>
    public static async Task<(IReadOnlyList<Run> Stored, SubjectFailure? Failure)> RunAtAsync(
        string name,
        string suite,
        IReadOnlyList<string> arguments,
        UserProject project,
        CancellationToken cancellation
    )
    {
        var commit = await project.Commits.CommitAsync(name, cancellation);
        var relative = Folders.RelativePathIfInside(
            Folders.ResolveLinks(project.Checkout.Root),
            Folders.ResolveLinks(suite)
        ) ?? throw new InputException($"{suite} is outside the repository, so it is the same at every commit");
        using var revision = await project.Revisions.OpenAsync(commit, new Workload([]), cancellation);
        project.Progress.Note($"Running the suite of {ProgressFormat.Commit(commit)}");
        return Path.Combine(revision.Root, relative) is var own && File.Exists(own)
            ? await RunAsync(own, arguments, project, commit, cancellation)
            : throw new InputException($"{commit.Name} has no {relative}");
    }

    private static async Task<(IReadOnlyList<Run> Stored, SubjectFailure? Failure)> RunAsync(
        string suite,
        IReadOnlyList<string> arguments,
        UserProject project,
        CommitInfo commit,
        CancellationToken cancellation
    )
    {
        using var artifacts = new ScratchDirectory("micro");
        string[] command =
        [
            "dotnet",
            "run",
            "--project",
            suite,
            "-c",
            "Release",
            "--disable-build-servers",
            "--",
            .. WithFullJson(arguments),
            "--artifacts",
            artifacts.Folder,
        ];
        var environment =
            Path.GetFileName(suite) == OwnProject.SuiteFileName
                ? BuiltInSubjects.RoslynEnvironment
                : new Dictionary<string, string>();
        var failure = await BuildStep.RunAsync(
            command,
            Path.GetDirectoryName(suite)!,
            environment,
            project.Progress.BuildOutput,
            cancellation
        );
        var reports = Directory.GetFiles(artifacts.Folder, "*-report-full*.json", SearchOption.AllDirectories).ToList();
        var defaults = new ImportDefaults(commit, ThisMachine.Describe()) { MeasuredHere = true };
        var imported =
            reports.Count == 0 ? [] : await Importer.ImportAsync(project.Store, reports, defaults, cancellation);
        return ([.. imported.Select(entry => entry.Run)], failure);
    }

    /// <summary>
    /// Adds the exporter <c>fulljson</c> to the arguments. BenchmarkDotNet refuses an option that is given twice, so
    /// the exporter joins the user's own list if there is one.
    /// </summary>
    private static List<string> WithFullJson(IReadOnlyList<string> arguments)
    {
        List<string> all = [.. arguments];
        var exporters = all.FindIndex(argument => argument is "--exporters" or "-e");
        all.InsertRange(
            exporters < 0 ? all.Count : exporters + 1,
            exporters < 0 ? ["--exporters", "fulljson"] : ["fulljson"]
        );
        return all;
    }
}
