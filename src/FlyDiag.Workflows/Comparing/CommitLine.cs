using FlyDiag.Results.Model;

namespace FlyDiag.Workflows.Comparing;

/// <summary>A good commit, and a later one's first parents after it.</summary>
internal sealed class CommitLine
{
    private readonly IRevisionHistory history;
    private readonly List<string> ids;
    private readonly CommitInfo last;

    private CommitLine(IRevisionHistory history, List<string> ids, CommitInfo last) =>
        (this.history, this.ids, this.last) = (history, ids, last);

    public int Count => ids.Count;

    /// <param name="bad">If it is dirty, the working tree is one more step after its commit.</param>
    public static async Task<CommitLine> BetweenAsync(
        IRevisionHistory history,
        string good,
        CommitInfo bad,
        CancellationToken cancellation
    )
    {
        List<string> ids =
        [
            .. (await history.FirstParentsAsync($"{good}..{bad.Id}", cancellation)).Prepend(good).Distinct(),
        ];
        return new CommitLine(history, bad.Dirty ? [.. ids, bad.Id] : ids, bad);
    }

    public async Task<CommitInfo> AtAsync(int index, CancellationToken cancellation) =>
        index == Count - 1 ? last : await history.CommitAsync(ids[index], cancellation);

    /// <summary>-1 for a commit that is not on it.</summary>
    public int IndexOf(string? commit) => ids.IndexOf(commit ?? "");

    /// <summary>Both ends are included.</summary>
    public async Task<CommitLine> PartAsync(int from, int to, CancellationToken cancellation) =>
        new(history, ids[from..(to + 1)], await AtAsync(to, cancellation));
}
