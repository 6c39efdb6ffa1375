namespace FlyDiag.Input;

public static class TemporaryFolder
{
    /// <summary>Links are removed, never followed. What a server has made undeletable is left to the system.</summary>
    public static void Remove(string path)
    {
        try
        {
            Directory.Delete(path, recursive: true);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // Nothing that was measured depends on it.
        }
    }
}
