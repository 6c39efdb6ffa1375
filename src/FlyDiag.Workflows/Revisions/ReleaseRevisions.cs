using FlyDiag.Configuration;
using FlyDiag.Input;
using FlyDiag.Results.Model;
using FlyDiag.Workflows.Releases;
using FlyDiag.Workflows.Selection;

namespace FlyDiag.Workflows.Revisions;

/// <summary>Provides one package's published versions as revisions, in place of commits.</summary>
internal sealed class ReleaseRevisions(ReleaseHistory line, UserCheckout checkout) : IRevisionSource
{
    public IRevisionHistory History => line;

    public IReadOnlyCollection<OlderBuild> OlderBuilds => [];

    /// <param name="subjects">The subjects that have releases. They must all name the same package.</param>
    /// <param name="ends">The versions that the user named.</param>
    public static async Task<ReleaseRevisions> OfAsync(
        IEnumerable<SubjectSettings> subjects,
        IReadOnlyCollection<string> ends,
        UserCheckout checkout,
        CancellationToken cancellation
    )
    {
        var context = checkout.Context;
        var package = subjects.Select(subject => context.Packages.Of(subject.Releases!)).Distinct().ToList() switch
        {
            [var only] => only,
            [] => throw new InputException(
                $"--releases needs a [[subject]] in {context.Config.Path} with package = \"npm:NAME\" or "
                    + "\"nuget:NAME\", or with 'versions' and 'install'"
            ),
            var several => throw new InputException(
                $"--releases follows one package, not {string.Join(" and ", several.Select(named => named.Name))}; "
                    + "choose with --subject"
            ),
        };
        var line = new ReleaseHistory(package.Name, await package.VersionsAsync(cancellation), ends);
        return new ReleaseRevisions(line, checkout);
    }

    public Task<CommitInfo> CurrentAsync(CancellationToken cancellation) => Task.FromResult(line.Newest);

    public Task<Revision> OpenAsync(CommitInfo commit, Workload workload, CancellationToken cancellation) =>
        Task.FromResult(new Revision(checkout.Context.Config.Directory, checkout) { Version = commit.Version });

    /// <summary>Does nothing, since only subjects that have releases were chosen.</summary>
    public void RequireChangeableSubject(Workload workload) { }
}
