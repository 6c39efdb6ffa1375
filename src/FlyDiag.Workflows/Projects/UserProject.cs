using FlyDiag.Configuration;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;
using FlyDiag.Workflows.Counts;
using FlyDiag.Workflows.Releases;
using FlyDiag.Workflows.Revisions;
using FlyDiag.Workflows.Selection;

namespace FlyDiag.Workflows.Projects;

/// <summary>The project in which a command runs: the user's configuration, store and checkout.</summary>
/// <param name="Revisions">The checkout's commits, or a package's releases in their place.</param>
internal sealed record UserProject(
    Config Config,
    RunStore Store,
    IProgressListener Progress,
    UserCheckout Checkout,
    IRevisionSource Revisions
)
{
    public IRevisionHistory Commits => Revisions.History;

    /// <summary>The counting launches that this command has made so far.</summary>
    public CountedLaunches Counts { get; } = new();

    public string TraceDirectory { get; } = Path.Combine(Store.Root, "traces", Run.NewId(DateTimeOffset.UtcNow));

    public static async Task<UserProject> FindAsync(
        Config config,
        string reports,
        IProgressListener progress,
        CancellationToken cancellation
    )
    {
        var store = new RunStore(Path.GetFullPath(reports), progress.Warn);
        var context = new RevisionContext(config, store.Root, progress, new Packages(config.Directory, progress));
        var checkout = await UserCheckout.FindAsync(context, cancellation);
        var revisions = new CommitRevisions(checkout, CommitRevisions.UsualBuildLifetime);
        return new UserProject(config, store, progress, checkout, revisions);
    }

    /// <summary>
    /// Returns a copy of the project that reuses no build of an earlier command, so that all revisions are built by the
    /// same compiler.
    /// </summary>
    public UserProject WithFreshBuilds() => this with { Revisions = new CommitRevisions(Checkout, TimeSpan.Zero) };

    /// <summary>
    /// Returns a copy of the project that has a package's releases in place of commits, and the request narrowed to the
    /// subjects that have releases.
    /// </summary>
    /// <param name="ends">The versions that the user named.</param>
    public async Task<(UserProject Project, WorkloadRequest Request)> WithReleasesAsync(
        WorkloadRequest request,
        IReadOnlyCollection<string> ends,
        CancellationToken cancellation
    )
    {
        var subjects = request.ChooseSubjects().FindAll(subject => subject.Releases is not null);
        return (
            this with
            {
                Revisions = await ReleaseRevisions.OfAsync(subjects, ends, Checkout, cancellation),
            },
            request with
            {
                Subjects = subjects.ConvertAll(subject => subject.Name),
            }
        );
    }

    public void Save(Run run) => RunSaving.Save(Store, run, Progress.Warn);
}
