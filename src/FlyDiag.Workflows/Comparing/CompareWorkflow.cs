using FlyDiag.Measuring.Comparing;
using FlyDiag.Measuring.Processes;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;
using FlyDiag.Workflows.Projects;
using FlyDiag.Workflows.Selection;

namespace FlyDiag.Workflows.Comparing;

/// <summary>The workflow of the <c>compare</c> command, which measures two revisions in pairs.</summary>
internal static class CompareWorkflow
{
    /// <summary>The machine is reported as busy if other work takes more than this many cores.</summary>
    private const double MostBusyCores = 0.5;

    private static readonly TimeSpan LoadSampleLength = TimeSpan.FromMilliseconds(300);

    /// <param name="head">The head revision's name, or null for the working tree.</param>
    public static async Task<PairedComparison> RunAsync(
        UserProject project,
        ComparisonOptions options,
        WorkloadRequest request,
        string @base,
        string? head,
        ContinueRequest continues,
        CancellationToken cancellation
    )
    {
        var (before, after) = await ResolveSidesAsync(project, @base, head, cancellation);
        var workload = await request.ResolveAsync(project.Progress.Warn, cancellation);
        project.Revisions.RequireChangeableSubject(workload);
        project.Store.EnsureWritable();
        var continuation = await Continuation.OfAsync(project, (before, after), workload, continues, cancellation);
        var comparer = new RevisionComparer(project, workload, continuation);
        var busy =
            options.Measure == Measure.Work ? null : await MachineLoad.BusyCoresAsync(LoadSampleLength, cancellation);
        options = options with { KeepsPartial = true };
        var comparison = continuation.Conclude(
            await comparer.CompareAsync(before, after, comparer.MetricsIn(options.Measure), options, cancellation)
        );
        var busyNote = FormattableString.Invariant(
            $"The machine was busy: other work took {busy:0.0} of its cores, which widens the intervals of times."
        );
        var uncheckedGateNotes = UncheckedGates.Of(options, workload);
        return comparison with
        {
            Notes = [.. uncheckedGateNotes, .. comparison.Notes, .. busy > MostBusyCores ? new[] { busyNote } : []],
            HasUncheckedGate = uncheckedGateNotes.Count > 0,
        };
    }

    /// <summary>Resolves the names of the base and the head to commits.</summary>
    /// <param name="head">The head revision's name, or null for the working tree.</param>
    public static async Task<(CommitInfo Before, CommitInfo After)> ResolveSidesAsync(
        UserProject project,
        string @base,
        string? head,
        CancellationToken cancellation
    ) =>
        (
            await project.Commits.CommitAsync(@base, cancellation),
            head is null
                ? await project.Revisions.CurrentAsync(cancellation)
                : await project.Commits.CommitAsync(head, cancellation)
        );
}
