using FlyDiag.Input.Caching;

namespace FlyDiag.Input;

/// <summary>
/// Gives paths and locks in the user's cache. The harness itself takes entries from <see cref="Cache"/>.
/// </summary>
public static class UserCache
{
    public static string PathOf(string name) => Path.GetFullPath(Path.Combine(Cache.OfUser.Root, name));

    /// <summary>Waits until no other process works on <paramref name="path"/>.</summary>
    public static async Task<IDisposable> LockAsync(string path, CancellationToken cancellation) =>
        await FileLock.TakeAsync(path, cancellation);

    /// <summary>Gives null if somebody else has the lock.</summary>
    public static IDisposable? TryLock(string path) => FileLock.TryTake(path);
}
