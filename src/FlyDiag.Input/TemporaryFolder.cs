namespace FlyDiag.Input;

public static class TemporaryFolder
{
    /// <summary>
    /// Deletes a folder with its content. Links are removed and never followed. Anything that a server has made
    /// undeletable is left for the operating system to clean up.
    /// </summary>
    public static void Remove(string path)
    {
        try
        {
            Directory.Delete(path, recursive: true);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // The failure is ignored, because no measurement depends on the folder being removed.
        }
    }
}
