using System.Globalization;
using FlyDiag.Results.Model;
using FlyDiag.Workflows;

namespace FlyDiag.Simulation;

/// <summary>A straight line of commits, named by their numbers.</summary>
internal sealed class SimulatedHistory : IRevisionHistory
{
    private readonly List<(CommitInfo Commit, Func<CaseId, Behaviour> Truth)> commits = [];

    public CommitInfo Newest => commits[^1].Commit;

    public CommitInfo this[string id] => commits[IndexOf(id)].Commit;

    public string Commit(Func<CaseId, Behaviour> truth)
    {
        var id = commits.Count.ToString(CultureInfo.InvariantCulture);
        commits.Add((new CommitInfo { Id = id, Parents = commits.Count > 0 ? [Newest.Id] : [] }, truth));
        return id;
    }

    public Behaviour TruthAt(CommitInfo commit, CaseId id) => commits[IndexOf(commit.Id)].Truth(id);

    public int? DistanceOf(string commit) => commit.Length > 0 ? commits.Count - IndexOf(commit) : null;

    public Task<CommitInfo> CommitAsync(string revision, CancellationToken cancellation) =>
        Task.FromResult(this[revision]);

    public Task<IReadOnlyList<string>> FirstParentsAsync(string range, CancellationToken cancellation)
    {
        var ends = range.Split("..").Select(IndexOf).ToList();
        return Task.FromResult<IReadOnlyList<string>>(
            commits[(ends[0] + 1)..(ends[1] + 1)].ConvertAll(one => one.Commit.Id)
        );
    }

    public Task<IReadOnlyList<string>> AncestorsAsync(string commit, CancellationToken cancellation) =>
        Task.FromResult<IReadOnlyList<string>>([
            .. commits[..(IndexOf(commit) + 1)].Select(one => one.Commit.Id).Reverse(),
        ]);

    public Task<bool> IsAncestorAsync(string ancestor, string descendant, CancellationToken cancellation) =>
        Task.FromResult(IndexOf(ancestor) <= IndexOf(descendant));

    private static int IndexOf(string commit) => int.Parse(commit, CultureInfo.InvariantCulture);
}
