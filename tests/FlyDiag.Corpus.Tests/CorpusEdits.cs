namespace FlyDiag.Corpus.Tests;

internal static class CorpusEdits
{
    /// <summary>The file's text after its edit was typed.</summary>
    public static string Edited(this CorpusFile file, string marker)
    {
        var lines = file.Text.Split('\n').ToList();
        lines.Insert(file.Edit.Line - 1, file.Edit.Insert.Replace("{marker}", marker, StringComparison.Ordinal));
        return string.Join('\n', lines);
    }
}
