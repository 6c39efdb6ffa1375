namespace FlyDiag.Results.Model;

/// <summary>
/// A revision was measured with output that an earlier command had built, perhaps with an older compiler.
/// </summary>
/// <param name="Dirty">It is the working tree on that commit.</param>
/// <param name="AgeSeconds">The oldest of that output can be this old.</param>
internal sealed record OlderBuild(string Commit, bool Dirty, double AgeSeconds);
