using FlyDiag.Input;
using FlyDiag.Measuring.Requests;

namespace FlyDiag.Configuration;

internal static class RequestNames
{
    public static string Check(string name, Func<string, InputException> mistake) =>
        RequestCatalog.Names.Contains(name)
            ? name
            : throw mistake($"there is no request '{name}'; there are {string.Join(", ", RequestCatalog.Names)}");
}
