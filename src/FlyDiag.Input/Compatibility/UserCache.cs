using FlyDiag.Input.Caching;

namespace FlyDiag.Input;

/// <summary>
/// Provides paths and locks in the user's cache. This class remains because it is released API; the harness itself uses
/// <see cref="Cache"/>.
/// </summary>
public static class UserCache
{
    public static string PathOf(string name) => Path.GetFullPath(Path.Combine(Cache.OfUser.Root, name));

    /// <summary>Takes the lock on <paramref name="path"/>, after waiting until nobody else holds it.</summary>
    public static async Task<IDisposable> LockAsync(string path, CancellationToken cancellation) =>
        await FileLock.TakeAsync(path, cancellation);

    /// <summary>Takes the lock on a path, or returns null if somebody else holds it.</summary>
    public static IDisposable? TryLock(string path) => FileLock.TryTake(path);
}
