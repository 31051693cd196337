using System.Text;
using NoiseSynergy.Cli;
using NoiseSynergy.Cli.Display;

Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
return await CommandLine.RunAsync(args, Terminal.System(), CancellationToken.None);
