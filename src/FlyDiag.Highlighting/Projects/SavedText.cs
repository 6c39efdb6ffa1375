using System.Text;
using FlyDiag.Input;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;

namespace FlyDiag.Highlighting.Projects;

/// <summary>A file's text on disk, read when Roslyn first needs it.</summary>
internal sealed class SavedText(string path) : TextLoader
{
    public static SourceText Read(string path) =>
        SourceText.From(TextFile.Read(path, Limits.SourceFileBytes), Encoding.UTF8);

    /// <summary>Loads the text. A file that has been deleted since the project was loaded counts as empty.</summary>
    public override Task<TextAndVersion> LoadTextAndVersionAsync(
        LoadTextOptions options,
        CancellationToken cancellationToken
    ) =>
        Task.FromResult(
            TextAndVersion.Create(File.Exists(path) ? Read(path) : SourceText.From(""), VersionStamp.Create(), path)
        );
}
