namespace FlyDiag.Corpus.Generation;

/// <summary>A place between two lines of a function body where one more statement may go.</summary>
/// <param name="Index">Of the line that follows, from 0.</param>
/// <param name="Depth">The number of blocks around it within its function.</param>
internal sealed record Slot(int Index, string Indent, NameScope Names, int Depth, bool Suppressed)
{
    public string Render(Fragment statement) => Indent + Names.Enter().Fill(statement.Lines.Single());
}
