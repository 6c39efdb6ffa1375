namespace FlyDiag.Results.Model;

/// <summary>
/// Records that a revision was measured with output that an earlier command had built, perhaps with an older compiler.
/// </summary>
/// <param name="Dirty">Whether the revision is the working tree on top of that commit.</param>
/// <param name="AgeSeconds">The greatest age that any of that output can have.</param>
internal sealed record OlderBuild(string Commit, bool Dirty, double AgeSeconds);
