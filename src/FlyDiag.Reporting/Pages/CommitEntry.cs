using FlyDiag.Reporting.Words;
using FlyDiag.Results.Model;

namespace FlyDiag.Reporting.Pages;

/// <summary>A commit, with the texts and links that the history pages show for it.</summary>
internal sealed record CommitEntry(string Name, string Title, string Date, bool Dirty, string? Page, string? Diff)
{
    /// <param name="hasPage">Returns whether a commit's page exists. Only existing pages are linked.</param>
    public static CommitEntry Of(CommitInfo commit, Func<string, bool> hasPage) =>
        new(
            commit.Name,
            commit.Title,
            commit.Date is { } date ? Wording.Time(date) : "",
            commit.Dirty,
            hasPage(commit.Id) ? $"commits/{commit.Id}/index.html" : null,
            RemoteLinks.Commit(commit)
        );
}
