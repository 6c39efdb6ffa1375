using FlyDiag.Reporting;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Storage;
using FlyDiag.Workflows.Projects;

namespace FlyDiag.Workflows.Comparing;

/// <summary>
/// Stores and draws what a command has found. A failure here is only a warning, so that the user still gets the
/// verdict.
/// </summary>
internal static class Publishing
{
    /// <summary>
    /// Writes the chart, the Markdown, the JSON and the samples to a new folder. Returns the folder, or null if the
    /// comparison could not be stored.
    /// </summary>
    /// <param name="listed">Whether to update the history page, so that it lists the comparison.</param>
    public static string? TryPublish(UserProject project, PairedComparison comparison, bool listed)
    {
        string? folder = null;
        TryDraw(project.Progress, () =>
        {
            folder = new ComparisonStore(project.Store).Add(comparison);
            ComparisonReport.Write(comparison, folder, listed: true);
            if (listed)
            {
                Report.Update(project.Store, []);
            }
        });
        return folder;
    }

    public static void TryDraw(IProgressListener progress, Action draw)
    {
        try
        {
            draw();
        }
        catch (Exception failure) when (failure is not OperationCanceledException)
        {
            progress.Warn($"the charts and pages are not up to date, and the verdict stands: {failure.Message}");
        }
    }
}
