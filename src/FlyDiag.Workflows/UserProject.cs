using FlyDiag.Configuration;
using FlyDiag.Input;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;
using FlyDiag.Workflows.Git;
using FlyDiag.Workflows.Releases;
using FlyDiag.Workflows.Revisions;
using FlyDiag.Workflows.Running;
using FlyDiag.Workflows.Selection;

namespace FlyDiag.Workflows;

/// <summary>Where a command runs: the user's checkout, its configuration and its reports.</summary>
internal sealed class UserProject
{
    private readonly GitRepository? repository;
    private readonly InputException? refusal;
    private readonly Dictionary<string, Package> packages = [];
    private ReleaseLine? releases;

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

    public IRevisionHistory Commits => releases ?? (field ??= new CommitGraph(Repository, Remote));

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

    /// <summary>
    /// From now on, published versions take the place of commits. Gives the request for their subjects alone.
    /// </summary>
    /// <param name="ends">The versions that the user named.</param>
    public async Task<WorkloadRequest> UseReleasesAsync(
        WorkloadRequest request,
        IReadOnlyCollection<string> ends,
        CancellationToken cancellation
    )
    {
        var subjects = request.ChooseSubjects().FindAll(subject => subject.Releases is not null);
        var package = subjects.Select(subject => PackageOf(subject.Releases!)).Distinct().ToList() switch
        {
            [var only] => only,
            [] => throw new InputException(
                $"--releases needs a [[subject]] in {Config.Path} with package = \"npm:NAME\" or \"nuget:NAME\", "
                    + "or with 'versions' and 'install'"
            ),
            var several => throw new InputException(
                $"--releases follows one package, not {string.Join(" and ", several.Select(one => one.Name))}; "
                    + "choose with --subject"
            ),
        };
        releases = new ReleaseLine(package.Name, await package.VersionsAsync(cancellation), ends);
        return request with { Subjects = subjects.ConvertAll(subject => subject.Name) };
    }

    /// <summary>The working tree, or the newest release.</summary>
    public async Task<CommitInfo> CurrentCommitAsync(CancellationToken cancellation)
    {
        if (releases is not null)
        {
            return releases.Newest;
        }
        if (refusal is not null)
        {
            Progress.Warn($"the results are stored without a commit, because {refusal.Message}");
        }

        return repository is null ? CommitInfo.None : await repository.CurrentCommitAsync(OwnFiles, cancellation);
    }

    public void Save(Run run) => RunSaving.Save(Store, run, Progress.Warn);

    public Revision OpenCheckout() => new(Root, Store.Root, Progress, PackageOf);

    /// <param name="commit">A dirty one stands for the working tree.</param>
    public async Task<Revision> OpenRevisionAsync(CommitInfo commit, CancellationToken cancellation)
    {
        if (commit.Version is { } version)
        {
            return new Revision(Config.Directory, Store.Root, Progress, PackageOf) { Version = version };
        }

        var tree = await WorkTree.OpenAsync(Repository, Remote, commit, OwnFiles, Progress, cancellation);
        return new Revision(tree.Root, Store.Root, Progress, PackageOf, tree);
    }

    /// <summary>Outside this project, a bare built-in pipeline is the same program at every commit.</summary>
    public void RequireRevisedSubject(Workload workload)
    {
        if (releases is not null)
        {
            return;
        }

        if (
            workload.Entries.Any()
            && workload.Entries.All(entry => entry.Subject is { Releases: not null, Build: null })
        )
        {
            throw new InputException(
                "a published package is the same at every commit; add --releases, and name versions"
            );
        }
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

    private Package PackageOf(ReleaseSource source) =>
        packages.GetValueOrDefault(source.Identity)
        ?? (packages[source.Identity] = new Package(source, Config.Directory, Progress));
}
