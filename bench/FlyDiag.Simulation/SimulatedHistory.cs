using System.Globalization;
using FlyDiag.Results.Model;
using FlyDiag.Workflows;

namespace FlyDiag.Simulation;

/// <summary>A straight line of commits, named by their numbers.</summary>
internal sealed class SimulatedHistory : IRevisionHistory
{
    private readonly List<(CommitInfo Commit, Func<CaseId, Behaviour> Truth)> commits = [];
    private readonly Dictionary<string, int> places = [];
    private int made;

    public CommitInfo Newest => commits[^1].Commit;

    public CommitInfo this[string id] => commits[places[id]].Commit;

    public string Commit(Func<CaseId, Behaviour> truth)
    {
        var id = made++.ToString(CultureInfo.InvariantCulture);
        places[id] = commits.Count;
        commits.Add(
            (
                new CommitInfo
                {
                    Id = id,
                    Parents = commits.Count > 0 ? [Newest.Id] : [],
                    Depth = commits.Count + 1,
                },
                truth
            )
        );
        return id;
    }

    /// <summary>Leaves the newest commit behind, as a branch that is never merged.</summary>
    public void Abandon()
    {
        places.Remove(Newest.Id);
        commits.RemoveAt(commits.Count - 1);
    }

    public Behaviour TruthAt(CommitInfo commit, CaseId id) => commits[places[commit.Id]].Truth(id);

    public int? DistanceOf(string commit) =>
        places.TryGetValue(commit, out var place) ? commits.Count - 1 - place : null;

    public Task<CommitInfo> CommitAsync(string revision, CancellationToken cancellation) =>
        Task.FromResult(this[revision]);

    public Task<IReadOnlyList<string>> FirstParentsAsync(string range, CancellationToken cancellation)
    {
        var ends = range.Split("..").Select(id => places[id]).ToList();
        return Task.FromResult<IReadOnlyList<string>>(
            commits[(ends[0] + 1)..(ends[1] + 1)].ConvertAll(entry => entry.Commit.Id)
        );
    }

    public Task<IReadOnlyList<string>> AncestorsAsync(string commit, CancellationToken cancellation) =>
        Task.FromResult<IReadOnlyList<string>>([
            .. commits[..(places[commit] + 1)].Select(entry => entry.Commit.Id).Reverse(),
        ]);

    /// <summary>Every simulated commit edits the same file.</summary>
    public Task<IReadOnlyList<string>> LaterEditsAsync(string commit, string upTo, CancellationToken cancellation) =>
        FirstParentsAsync($"{commit}..{upTo}", cancellation);

    public Task<bool> IsAncestorAsync(string ancestor, string descendant, CancellationToken cancellation) =>
        Task.FromResult(places[ancestor] <= places[descendant]);
}
