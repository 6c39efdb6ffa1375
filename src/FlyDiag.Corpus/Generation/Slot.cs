namespace FlyDiag.Corpus.Generation;

/// <summary>A place between two lines of a function body where one more statement may go.</summary>
/// <param name="Index">The 0-based index of the line that follows the slot.</param>
/// <param name="Depth">The number of blocks around the slot within its function.</param>
internal sealed record Slot(int Index, string Indent, NameScope Names, int Depth, bool IsSuppressed)
{
    public string Render(Fragment statement) => Indent + Names.Enter().Fill(statement.Lines.Single());
}
