from dualcount._cli import main

main()
