using FlyDiag.Cli.Configuration;
using FlyDiag.Cli.Git;
using FlyDiag.Cli.Output;
using FlyDiag.Cli.Selection;
using FlyDiag.Input;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;

namespace FlyDiag.Cli.Running;

/// <summary>Where a command runs: the user's checkout, its configuration and its reports.</summary>
internal sealed class Site
{
    private readonly Config config;
    private readonly GitRepository? repository;

    private Site(Config config, string reports, GitRepository? repository) =>
        (this.config, this.repository, Store) = (
            config,
            repository,
            new RunStore(Path.GetFullPath(reports), Terminal.Warn)
        );

    public RunStore Store { get; }

    public string Root => repository?.Root ?? config.Directory;

    public GitRepository Repository =>
        repository
        ?? throw new InputException(
            $"{Environment.CurrentDirectory} is not in a git repository, or git is not installed"
        );

    public string TraceDirectory => field ??= Path.Combine(Store.Root, "traces", Run.NewId(DateTimeOffset.UtcNow));

    private string[] OwnFiles => [Store.Root, config.Path];

    public static async Task<Site> FindAsync(Config config, string reports, CancellationToken cancellation) =>
        new(config, reports, await GitRepository.FindAsync(cancellation));

    public Task<CommitInfo> CurrentCommitAsync(CancellationToken cancellation) =>
        GitRepository.CurrentCommitAsync(OwnFiles, cancellation);

    public Stage StageCheckout() => new(Root);

    /// <param name="commit">A dirty one stands for the working tree.</param>
    public async Task<Stage> StageAsync(CommitInfo commit, CancellationToken cancellation)
    {
        var tree = await WorkTree.OpenAsync(Repository, commit, OwnFiles, cancellation);
        return new Stage(tree.Root, tree);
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
                    + $"add a [[subject]] to {config.Path} ('flydiag init' writes one)"
            );
        }
    }
}
