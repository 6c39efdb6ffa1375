using FlyDiag.Reporting.Words;
using FlyDiag.Results.Model;

namespace FlyDiag.Reporting.Pages;

/// <summary>A commit as the history lists and links it.</summary>
internal sealed record CommitEntry(string Name, string Title, string Date, bool Dirty, string? Page, string? Diff)
{
    /// <param name="hasPage">It says whether a commit's page exists; no other is linked.</param>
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
