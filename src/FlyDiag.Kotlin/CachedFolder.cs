using FlyDiag.Input;

namespace FlyDiag.Kotlin;

/// <summary>A folder in the user's cache that is made once, and is either complete or absent.</summary>
internal static class CachedFolder
{
    public static async Task<string> GetAsync(string name, Func<string, Task> fill, CancellationToken cancellation)
    {
        var folder = UserCache.PathOf(Path.Combine("kotlin", name));
        using var held = await UserCache.LockAsync(folder, cancellation);
        if (!Directory.Exists(folder))
        {
            // A killed process may have left one.
            var unfinished = folder + ".partial";
            Remove(unfinished);
            try
            {
                await fill(Directory.CreateDirectory(unfinished).FullName);
                Directory.Move(unfinished, folder);
            }
            finally
            {
                Remove(unfinished);
            }
        }

        return folder;
    }

    private static void Remove(string folder)
    {
        if (Directory.Exists(folder))
        {
            Directory.Delete(folder, recursive: true);
        }
    }
}
