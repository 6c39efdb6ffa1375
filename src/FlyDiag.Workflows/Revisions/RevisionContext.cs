using FlyDiag.Configuration;
using FlyDiag.Workflows.Releases;

namespace FlyDiag.Workflows.Revisions;

/// <summary>The state that all revisions of one command share.</summary>
/// <param name="Reports">The folder of the reports, which is no part of any revision.</param>
internal sealed record RevisionContext(Config Config, string Reports, IProgressListener Progress, Packages Packages);
