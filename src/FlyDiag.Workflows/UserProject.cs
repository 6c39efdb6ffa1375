using FlyDiag.Configuration;
using FlyDiag.Input;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;
using FlyDiag.Workflows.Git;
using FlyDiag.Workflows.Revisions;
using FlyDiag.Workflows.Running;
using FlyDiag.Workflows.Selection;

namespace FlyDiag.Workflows;

/// <summary>Where a command runs: the user's checkout, its configuration and its reports.</summary>
internal sealed class UserProject
{
    private readonly GitRepository? repository;
    private readonly InputException? refusal;

    private UserProject(
        Config config,
        string reports,
        IProgressListener progress,
        GitRepository? repository,
        InputException? refusal = null
    )
    {
        this.repository = repository;
        this.refusal = refusal;
        Config = config;
        Progress = progress;
        Store = new RunStore(Path.GetFullPath(reports), progress.Warn);
    }

    public Config Config { get; }

    public RunStore Store { get; }

    public IProgressListener Progress { get; }

    public string Root => repository?.Root ?? Config.Directory;

    public CommitGraph Commits => field ??= new CommitGraph(Repository, Remote);

    public string TraceDirectory => field ??= Path.Combine(Store.Root, "traces", Run.NewId(DateTimeOffset.UtcNow));

    private GitRepository Repository => repository ?? throw refusal ?? GitRepository.NotFound();

    private RemoteCopy Remote => field ??= new RemoteCopy(Repository, Progress);

    private string[] OwnFiles => [Store.Root, Config.Path];

    public static async Task<UserProject> FindAsync(
        Config config,
        string reports,
        IProgressListener progress,
        CancellationToken cancellation
    )
    {
        try
        {
            return new UserProject(config, reports, progress, await GitRepository.FindAsync(cancellation));
        }
        catch (InputException refusal)
        {
            return new UserProject(config, reports, progress, repository: null, refusal);
        }
    }

    public async Task<CommitInfo> CurrentCommitAsync(CancellationToken cancellation)
    {
        if (refusal is not null)
        {
            Progress.Warn($"the results are stored without a commit, because {refusal.Message}");
        }

        return repository is null ? CommitInfo.None : await repository.CurrentCommitAsync(OwnFiles, cancellation);
    }

    public void Save(Run run) => RunSaving.Save(Store, run, Progress.Warn);

    public Revision OpenCheckout() => new(Root, Store.Root, Progress);

    /// <param name="commit">A dirty one stands for the working tree.</param>
    public async Task<Revision> OpenRevisionAsync(CommitInfo commit, CancellationToken cancellation)
    {
        var tree = await WorkTree.OpenAsync(Repository, Remote, commit, OwnFiles, Progress, cancellation);
        return new Revision(tree.Root, Store.Root, Progress, tree);
    }

    /// <summary>Outside this project, a bare built-in pipeline is the same program at every commit.</summary>
    public void RequireRevisedSubject(Workload workload)
    {
        if (
            !OwnProject.IsAt(Repository.Root)
            && workload.Entries.All(entry => entry.Subject is { Pipeline: not null, Build: null, Analyzers.Count: 0 })
        )
        {
            throw new InputException(
                "the built-in pipelines are the same at every commit of this repository; "
                    + $"add a [[subject]] to {Config.Path} ('flydiag init' writes one)"
            );
        }
    }
}
