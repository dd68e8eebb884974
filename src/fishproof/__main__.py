from fishproof.cli import main

main()
