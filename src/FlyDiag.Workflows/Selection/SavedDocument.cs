using FlyDiag.Input;
using FlyDiag.Measuring;

namespace FlyDiag.Workflows.Selection;

/// <summary>
/// Prepares a user's file for a scenario that saves it. Such a file is saved only in a copy of its workspace.
/// </summary>
internal static class SavedDocument
{
    /// <summary>
    /// Returns the document with its paths relative to the workspace, so that they lead into the copy.
    /// </summary>
    public static Document Relocate(Document document, string root) =>
        document with
        {
            Path = Folders.RelativePathIfInside(root, document.Path)
                ?? throw new InputException(
                    $"{document.Path} is outside its 'root', so it cannot be saved in a copy of that"
                ),
            AlsoOpen =
            [
                .. document.AlsoOpen.Select(file =>
                    file with
                    {
                        Path = Folders.RelativePathIfInside(root, file.Path) ?? file.Path,
                    }
                ),
            ],
        };
}
