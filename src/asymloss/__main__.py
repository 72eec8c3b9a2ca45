from asymloss.cli import main

main()
