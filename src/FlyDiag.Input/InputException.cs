namespace FlyDiag.Input;

/// <summary>
/// Thrown for bad usage or input. The message is one line that names the cause, and is shown to the user unchanged.
/// </summary>
public sealed class InputException(string message, Exception? cause = null) : Exception(message, cause);
