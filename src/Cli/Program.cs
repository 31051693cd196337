using System.Text;
using NoiseSynergy.Cli;
using NoiseSynergy.Cli.Display;

Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
return await CommandLine.RunAsync(args, Terminal.System(), CancellationToken.None);

// Declared so that the ASP.NET Core generator does not make it public.
internal static partial class Program;
